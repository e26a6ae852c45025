import { defineStore } from 'pinia'
import { computed, nextTick, onScopeDispose, ref, shallowRef, watch } from 'vue'
import { noCi } from '../../src/model/ci/ci'
import type { Intent } from '../../src/model/cobs/intent'
import { currentRevision, findRevision } from '../../src/model/cobs/patch'
import { messageOf } from '../../src/model/failure'
import { nameOf } from '../../src/model/network/people'
import { newSince } from '../../src/model/review/turn'
import { standingsOn } from '../../src/model/review/verdicts'
import type { Params, Problems } from '../../src/protocol/messages'
import type { View } from '../../src/protocol/views'
import { onMessage, request, restored, saveState } from '../host'

/** What the page shows, and what the reader has selected in it. */
export const usePage = defineStore('page', () => {
  const view = shallowRef<View>({ type: 'notice', busy: true, text: 'Starting…' })
  const problems = shallowRef<Problems>({})
  const now = ref(Date.now())
  const tab = ref(restored.tab ?? 'activity')
  /** Undefined while the page follows the patch's current revision. */
  const chosenRevision = ref(restored.revision)
  const failure = shallowRef<{ text: string; retry: () => unknown }>()

  const shown = computed(() => (view.value.type === 'cob' ? view.value : undefined))
  const patch = computed(() => (shown.value?.cob.kind === 'patch' ? shown.value.cob : undefined))
  const revision = computed(
    () => patch.value && (findRevision(patch.value, chosenRevision.value) ?? currentRevision(patch.value)),
  )
  const actor = computed(() => shown.value?.actor ?? { nid: '', isDelegate: false })
  const unseen = computed(() => (patch.value ? newSince(patch.value, actor.value.nid) : new Set<string>()))
  const standings = computed(() => {
    const { delegates = [], rebasedFrom } = shown.value ?? {}
    if (!patch.value || !revision.value) return []
    return standingsOn(
      patch.value,
      revision.value,
      delegates,
      (from, to) => rebasedFrom?.revision === to.id && rebasedFrom.from.includes(from.id),
    )
  })

  onMessage((message) => {
    if (message.type === 'subject') saveState({ subject: message.subject })
    if (message.type === 'problems') problems.value = message.problems
    if (message.type === 'view') view.value = message.view
    else if (message.type === 'surroundings' && shown.value) view.value = { ...message.view, cob: shown.value.cob }
    else return
    now.value = Date.now()
  })
  const clock = setInterval(() => (now.value = Date.now()), 10_000)
  onScopeDispose(() => {
    clearInterval(clock)
  })
  watch([tab, chosenRevision], () => {
    saveState({ tab: tab.value, revision: chosenRevision.value })
  })
  watch(
    () => revision.value?.id,
    (id) => void (id !== undefined && attempt('select the revision', () => request('select', { revision: id }))),
  )

  async function attempt(what: string, action: () => Promise<unknown>): Promise<void> {
    try {
      await action()
    } catch (error) {
      const retry = () => {
        failure.value = undefined
        return attempt(what, action)
      }
      failure.value = { text: `Could not ${what}. ${messageOf(error)}`, retry }
    }
  }

  /** Brings an element into view and outlines it for a moment. */
  async function highlight(id: string): Promise<void> {
    await nextTick()
    const element = document.getElementById(id)
    element?.scrollIntoView({ block: 'nearest' })
    element?.animate([{ outline: '2px solid var(--vscode-focusBorder)' }, { outline: '2px solid transparent' }], 1200)
  }

  function selectRevision(id: string): void {
    chosenRevision.value = patch.value && id === currentRevision(patch.value).id ? undefined : id
  }

  return {
    view,
    problems,
    shown,
    patch,
    revision,
    actor,
    unseen,
    standings,
    now,
    tab,
    failure,
    attempt,
    highlight,
    selectRevision,
    showRevision: (id: string) => {
      selectRevision(id)
      tab.value = 'revision'
      return highlight('revision-selector')
    },
    isDescription: (post: string) =>
      post === shown.value?.cob.id || (patch.value !== undefined && findRevision(patch.value, post) !== undefined),
    isBlocked: (nid: string) => shown.value?.blocked.includes(nid) === true,
    nameOf: (nid: string) => nameOf(shown.value?.names ?? {}, nid),
    ciOf: (commit: string) => shown.value?.ci[commit] ?? { ...noCi, state: 'loading' as const },
    change: (intent: Intent) => attempt('save the change', () => request('change', { intent })),
    run: (name: Params<'command'>['name'], details: Omit<Params<'command'>, 'name'> = {}) =>
      attempt('do that', () => request('command', { name, ...details })),
  }
})

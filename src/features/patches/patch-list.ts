import { computed, shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { patchGroups, sharedFacts } from '../../app/lists/groups'
import { patchRow } from '../../app/lists/patch-rows'
import { CobList } from '../../editor/cob-list'
import { awaitingMyReview, standingTerms } from '../../model/cobs/filter'
import { count } from '../../model/text'
import { coalesce, onChange, type Disposable } from '../../system/reactive'

/** The Patches view: its groups, the notice above them, and its badge. */
export function patchList(app: App): { list: CobList<'patch'>; parts: Disposable[] } {
  const { repositories } = app.workspace
  const byTurn = shallowRef(app.settings.get('patches.groupByTurn'))
  /** What git works out arrives late and unasked, so it regroups the rows only while no one is at them. */
  const judged = shallowRef(0)
  const layout = computed(() => ({ byTurn: byTurn.value, judged: judged.value }))
  const list: CobList<'patch'> = new CobList(app, {
    kind: 'patch',
    plural: 'patches',
    statuses: ['open', 'draft', 'merged', 'archived'],
    terms: [...standingTerms, awaitingMyReview, 'ci:failed', 'ci:running', 'ci:passed', 'ci:none'],
    groups: (repository, patches) => patchGroups(repository, patches, layout.value.byTurn),
    notice: () => {
      const [first, ...others] = repositories.value.map(sharedFacts)
      const everywhere = first?.filter((fact) => others.every((facts) => facts.includes(fact))) ?? []
      const elsewhere = repositories.value.flatMap((repository) =>
        sharedFacts(repository).flatMap((fact) => (everywhere.includes(fact) ? [] : `${repository.name}: ${fact}`)),
      )
      return [...everywhere, ...elsewhere].join(' ')
    },
    row: (repository, patch, hasDraft) => patchRow(app, repository, patch, hasDraft),
  })
  const regroup = coalesce(async () => {
    await list.tree.leftAlone()
    judged.value++
  })
  const versions = computed(() => repositories.value.map(({ mergeFacts }) => mergeFacts.track()).join())
  const myTurn = () =>
    repositories.value.flatMap(({ patches, turns }) => (patches.loaded.value ? turns.mine.value : [])).length
  const parts = [
    list,
    onChange(
      () => versions.value,
      () => void regroup(),
    ),
    onChange(myTurn, (value) => {
      list.tree.view.badge =
        value > 0 ? { value, tooltip: `Your turn on ${count(value, 'patch', 'patches')}` } : undefined
    }),
    vscode.workspace.onDidChangeConfiguration(() => (byTurn.value = app.settings.get('patches.groupByTurn'))),
  ]
  return { list, parts }
}

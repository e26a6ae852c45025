import { ciLook, ciLooks, describeCi } from '../../model/ci/ci'
import { statusLooks } from '../../model/cobs/cob'
import { shortId } from '../../model/ids'
import { count, truncate } from '../../model/text'
import { age } from '../../model/time'
import type { Inbox, InboxItem } from '../../state/inbox'
import { onChange, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { suspects } from '../tasks/spam'
import { loadingRow, problemRow, type Item, type Look, type Row } from './row'

interface Subject extends Pick<Row, 'label' | 'look' | 'command' | 'operand'> {
  /** Stands before the label, for a row that a long title would leave looking like its patch's. */
  lead?: string
  facts: string[]
  /** Where a screen reader is to say other than `facts`. */
  spoken?: string
}

function subjectOf(inbox: Inbox, item: InboxItem): Subject {
  const { kind, id, name, summary, state, alias } = item
  if (kind === 'patch' || kind === 'issue') {
    const looks: Partial<Record<string, Look>> = statusLooks[kind]
    const command = kind === 'patch' ? 'viewPatchDetails' : 'viewIssue'
    const operand = { kind, id: id ?? name }
    return { label: summary, look: looks[state], command, operand, facts: [kind, alias], spoken: `${state} ${kind}` }
  }
  if (kind === 'branch')
    return { label: name, look: { icon: 'git-branch' }, facts: [`branch ${state}`, alias, summary] }
  if (kind === 'identity') {
    const standing = inbox.stateOf(item).replace('active', 'proposed')
    return { label: summary, look: { icon: 'shield' }, facts: [`identity change ${standing}`, alias] }
  }
  if (kind === 'other') return { label: `${summary} ${name}`, look: { icon: 'symbol-misc' }, facts: [alias] }
  const [tested, ci] = [inbox.testedIn(item), inbox.ciOf(item)]
  if (!tested || !ci) return { label: `CI job ${name}`, look: { icon: 'pulse' }, facts: [alias] }
  return {
    label: tested.subject || `Commit ${shortId(tested.commit)}`,
    lead: `${ciLooks[ci.state].text}: `,
    look: ciLook(ci),
    facts: [describeCi(ci), alias],
  }
}

function itemRow({ installation, workspace }: App, inbox: Inbox, item: InboxItem): Row {
  const { label, lead = '', look, command = 'openNotification', operand, facts, spoken } = subjectOf(inbox, item)
  const title = truncate(label, 300)
  const shown = facts.map((fact) => truncate(fact, 100)).filter(Boolean)
  const arrived = item.arrivedAt && age(item.arrivedAt, Math.max(workspace.now.value, item.arrivedAt))
  const unread = inbox.attention.value.get(item.key) !== 'none'
  const maySpam = suspects(inbox, item, installation.profile?.nid ?? '').length > 0
  return {
    id: item.key,
    label: lead + title,
    description: [...shown, arrived].filter(Boolean).join(' · '),
    look,
    badge: unread ? { text: '●', meaning: 'Unread' } : undefined,
    spoken: [title, ...(spoken === undefined ? shown : [spoken]), unread ? 'unread' : 'read'].join(', '),
    flags: ['notification', maySpam ? 'spam' : inbox.sendersOf(item).length > 0 && 'sender'],
    operand: { ...operand, rid: inbox.rid, notification: item.key },
    command,
  }
}

function itemRows(app: App, inbox: Inbox): Item[] {
  return [...inbox.items.value.values()].map((item) => ({
    id: item.key,
    source: item,
    draw: () => itemRow(app, inbox, item),
  }))
}

export function describeNeeding(amount: number): string {
  return amount > 0 ? count(amount, 'needs attention', 'need attention') : ''
}

/** The inbox of every stored repository: those with a working copy here on top, and then the newest first. */
export function inboxRows(app: App): Item[] {
  const { workspace } = app
  const notifications = workspace.notifications.value
  // Half a list would say that nothing is waiting, or have its rows move under the pointer.
  if (!notifications?.isWhole.value) return [loadingRow('the inbox')]
  const problem = notifications.problem.value
  const problems = problem === undefined ? [] : [problemRow('Could not read all of the inbox', problem)]
  const open = new Set(workspace.repositories.value.map(({ rid }) => rid))
  const inboxes = notifications.inboxes.value.toSorted((a, b) => Number(open.has(b.rid)) - Number(open.has(a.rid)))
  const [first, second] = inboxes
  if (!first) return problem === undefined ? [{ id: 'empty', label: 'Nothing needs your attention.' }] : problems
  if (!second && open.size === 1 && open.has(first.rid)) return [...problems, ...itemRows(app, first)]
  const heading = (inbox: Inbox): Row => {
    const { rid, name } = inbox
    // Anyone can give a repository any name.
    const isNamesake = inboxes.some((other) => other !== inbox && other.name === name)
    return {
      id: rid,
      label: truncate(name, 100),
      description: [describeNeeding(inbox.needingCount), isNamesake && rid].filter(Boolean).join(' · '),
      look: { icon: open.has(rid) ? 'root-folder-opened' : 'repo' },
      expanded: open.has(rid) || [...inbox.attention.value.values()].some((attention) => attention !== 'none'),
      flags: ['inbox'],
      operand: { rid },
      tooltip: () =>
        `${rid}\n${open.has(rid) ? 'It is open in this window.' : 'It has no working copy in this window. Its patches and issues open from storage.'}`,
      children: () => itemRows(app, inbox),
    }
  }
  return [...problems, ...inboxes.map(heading)]
}

/** Has names and commit subjects read for as long as the view is in sight. */
export function showInbox({ workspace }: App, isShown: () => boolean): Disposable {
  return onChange(
    () => isShown() && workspace.notifications.value,
    (shown) => {
      const notifications = workspace.notifications.value
      if (notifications) notifications.isShown.value = Boolean(shown)
    },
  )
}

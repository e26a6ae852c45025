import type { Cob, CobKind, IssueStatus } from '../../model/cobs/cob'
import type { Lifecycle } from '../../model/cobs/patch'
import { mayChangeStatus } from '../../model/cobs/permissions'
import { nidIn, shortNid } from '../../model/ids'
import { labelProblem } from '../../model/validation'
import type { App } from '../app'
import type { Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { commandOnRows, pickSeveral } from '../commands/several'
import { kindInFront, type AnyPicked } from '../pick'
import { changeCobs } from '../tasks/editing'
import { amountOf, confirmAll, type Wording } from '../tasks/in-bulk'
import type { Choice, Ui } from '../ui'

/** `verbs` are the plain form, the form in -ing and the past. */
function wording([plain, doing, done]: [string, string, string], ending = ''): Wording {
  return {
    act: (what) => `${plain} ${what}${ending}`,
    doing: (what) => `${doing} ${what}${ending}`,
    done: (what) => `${done} ${what}${ending}`,
  }
}

const change: [string, string, string] = ['change', 'Changing', 'Changed']
const close: [string, string, string] = ['close', 'Closing', 'Closed']
const changeOf = (part: string) =>
  wording([`change the ${part} of`, `Changing the ${part} of`, `Changed the ${part} of`])

/** The labels or the assignees. */
interface Field {
  name: string
  of: (cob: Cob) => readonly string[]
  /** What is offered beside the values that the items have. */
  known: readonly string[]
  choice: (value: string) => { label: string; description?: string }
  another: { label: string; ask: () => Promise<string> }
}

type Answer = { type: 'have' | 'remove'; value: string } | { type: 'another' }

/** What all of the items have is ticked. What only some have stays as it is, unless it is ticked or removed. */
async function askForChange(ui: Ui, items: readonly AnyPicked[], { name, of, known, choice, another }: Field) {
  const holders = (value: string) => items.filter(({ cob }) => of(cob).includes(value)).length
  const values = [...new Set([...items.flatMap(({ cob }) => of(cob)), ...known])].filter(Boolean)
  const common = values.filter((value) => holders(value) === items.length)
  const choices = values.flatMap((value): Choice<Answer>[] => {
    const { label, description } = choice(value)
    const have = { value: { type: 'have', value }, label, description, picked: common.includes(value) } as const
    if (have.picked || holders(value) === 0) return [have]
    const some = `on ${holders(value)} of ${items.length}`
    return [
      { ...have, description: [description, `${some}; tick to add to all`].filter(Boolean).join(' · ') },
      { value: { type: 'remove', value }, icon: 'remove', label: `Remove ${label}`, description: some },
    ]
  })
  const other: Choice<Answer> = { value: { type: 'another' }, icon: 'add', label: another.label }
  const question = items.length > 1 ? `${name} of ${amountOf(items)}` : name
  const answers = choices.length === 0 ? [other.value] : await ui.chooseMany(question, [...choices, other])
  const chosen = (type: 'have' | 'remove') => answers.flatMap((answer) => (answer.type === type ? answer.value : []))
  const wanted = [...chosen('have'), ...(answers.some(({ type }) => type === 'another') ? [await another.ask()] : [])]
  return {
    add: wanted.filter((value) => !common.includes(value)),
    remove: [...common, ...chosen('remove')].filter((value) => !wanted.includes(value)),
  }
}

const repositoriesOf = (items: readonly AnyPicked[]) => [...new Set(items.map(({ repository }) => repository))]

function labelsField(ui: Ui, items: readonly AnyPicked[]): Field {
  const cobs = repositoriesOf(items).flatMap(({ patches, issues }): Cob[] => [
    ...patches.all.value,
    ...issues.all.value,
  ])
  return {
    name: 'Labels',
    of: ({ labels }) => labels,
    known: cobs.flatMap(({ labels }) => labels).sort(),
    choice: (label) => ({ label }),
    another: { label: 'New label…', ask: () => ui.input({ prompt: 'The new label', problem: labelProblem }) },
  }
}

async function askForNode(ui: Ui): Promise<string> {
  const problem = (text: string) =>
    nidIn(text) === undefined ? 'A node id starts with z6Mk, or did:key:z6Mk, and has 48 characters.' : undefined
  return nidIn(await ui.input({ prompt: 'Whom to assign', placeHolder: 'did:key:z6Mk…', problem })) ?? ''
}

function assigneesField(ui: Ui, items: readonly AnyPicked[]): Field {
  const repositories = repositoriesOf(items)
  const nameOf = (nid: string) =>
    (repositories.find(({ people }) => nid in people.names.value) ?? repositories[0])?.people.nameOf(nid) ?? nid
  return {
    name: 'Assignees',
    of: ({ assignees }) => assignees,
    known: repositories.flatMap((one) => [...one.requireProject().delegates, ...Object.keys(one.people.names.value)]),
    choice: (nid) => ({ label: nameOf(nid), description: shortNid(nid) }),
    another: { label: 'Someone else…', ask: () => askForNode(ui) },
  }
}

/** Status, labels and assignees, from menus and the palette. */
export function editingHandlers(app: App): Handlers {
  const setStatus = (kind: CobKind, status: Lifecycle | IssueStatus, words: Wording, button: string) =>
    commandOnRows(`change the ${kind}’s status`, async (operands) => {
      const items = await pickSeveral(
        app,
        kind,
        operands,
        (found, { actor }) => found.status !== status && mayChangeStatus(actor, found),
        `You cannot ${words.act(`any ${kind}`)} here. Only its author and the delegates can change a status.`,
      )
      if (items.length === 1 || (await confirmAll(app, items, words, button)))
        await changeCobs(app, items, { type: 'status', status }, words)
    })
  const pickToTriage = async (operands: Operand[]) => {
    const kinds = [
      { value: 'patch', label: 'A patch' },
      { value: 'issue', label: 'An issue' },
    ] as const
    const [{ kind: named, id } = {}] = operands
    const kind =
      named ??
      (id === undefined ? kindInFront(app) : 'patch') ??
      (await app.ui.choose<CobKind>('Of a patch or an issue?', kinds))
    const none = 'Only delegates can change labels and assignees.'
    return pickSeveral(app, kind, operands, (_, { actor }) => actor.isDelegate, none)
  }
  const edit = (type: 'labels' | 'assignees', fieldOf: typeof labelsField) =>
    commandOnRows(`change the ${type}`, async (operands) => {
      const items = await pickToTriage(operands)
      const { add, remove } = await askForChange(app.ui, items, fieldOf(app.ui, items))
      if (add.length + remove.length > 0) await changeCobs(app, items, { type, add, remove }, changeOf(type))
    })

  return {
    draftizePatch: setStatus('patch', 'draft', wording(change, ' to Draft'), 'Change to Draft'),
    openPatch: setStatus('patch', 'open', wording(change, ' to Open'), 'Change to Open'),
    archivePatch: setStatus('patch', 'archived', wording(['archive', 'Archiving', 'Archived']), 'Archive'),
    closeIssueAsSolved: setStatus('issue', 'solved', wording(close, ' as solved'), 'Close as Solved'),
    closeIssue: setStatus('issue', 'closed', wording(close), 'Close Issues'),
    reopenIssue: setStatus('issue', 'open', wording(['reopen', 'Reopening', 'Reopened']), 'Reopen'),
    editLabels: edit('labels', labelsField),
    editAssignees: edit('assignees', assigneesField),
  }
}

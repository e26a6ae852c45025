import type { Cob, CobKind, IssueStatus } from '../../model/cobs/cob'
import type { Lifecycle } from '../../model/cobs/patch'
import { mayChangeStatus } from '../../model/cobs/permissions'
import { bareNid, nidPattern, shortNid } from '../../model/ids'
import { labelProblem } from '../../model/validation'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickCob } from '../pick'
import { changeCob } from '../tasks/editing'
import type { Ui } from '../ui'

function difference(before: readonly string[], after: readonly string[]) {
  return { add: after.filter((item) => !before.includes(item)), remove: before.filter((item) => !after.includes(item)) }
}

/** Stands for "something not in the list"; no label or node id is empty. */
const another = ''

async function askForLabels(ui: Ui, repository: Repository, cob: Cob): Promise<string[]> {
  const used = [...repository.patches.all.value, ...repository.issues.all.value].flatMap(({ labels }) => labels)
  const known = [...new Set([...cob.labels, ...used.sort()])].filter((label) => label !== another)
  const choices = known.map((value) => ({ value, label: value, picked: cob.labels.includes(value) }))
  const chosen =
    known.length === 0
      ? [another]
      : await ui.chooseMany('Labels', [...choices, { value: another, icon: 'add', label: 'New label…' }])
  const added = chosen.includes(another) ? [await ui.input({ prompt: 'The new label', problem: labelProblem })] : []
  return [...chosen.filter((label) => label !== another), ...added]
}

async function askForNode(ui: Ui, prompt: string): Promise<string> {
  const problem = (text: string) =>
    nidPattern.test(bareNid(text.trim()))
      ? undefined
      : 'A node id starts with z6Mk, or did:key:z6Mk, and has 48 characters.'
  return bareNid((await ui.input({ prompt, placeHolder: 'did:key:z6Mk…', problem })).trim())
}

async function askForAssignees(ui: Ui, repository: Repository, cob: Cob): Promise<string[]> {
  const known = new Set([
    ...cob.assignees,
    ...repository.requireProject().delegates,
    ...Object.keys(repository.people.names.value),
  ])
  const choices = [...known].map((value) => ({
    value,
    label: repository.people.nameOf(value),
    description: shortNid(value),
    picked: cob.assignees.includes(value),
  }))
  const chosen = await ui.chooseMany('Assignees', [...choices, { value: another, icon: 'add', label: 'Someone else…' }])
  const added = chosen.includes(another) ? [await askForNode(ui, 'Whom to assign')] : []
  return [...chosen.filter((nid) => nid !== another), ...added]
}

/** Status, labels and assignees, from menus and the palette. */
export function editingHandlers(app: App): Handlers {
  const setStatus = (kind: CobKind, status: Lifecycle | IssueStatus) =>
    command(`change the ${kind}’s status`, async (operand) => {
      const { repository, cob } = await pickCob(
        app,
        kind,
        operand,
        (found, { actor }) => found.status !== status && mayChangeStatus(actor, found),
      )
      await changeCob(app, repository.refOf(cob), { type: 'status', status })
    })
  const pickToTriage = async (operand: Operand) => {
    const kinds = [
      { value: 'patch', label: 'A patch' },
      { value: 'issue', label: 'An issue' },
    ] as const
    const kind =
      operand.kind ??
      (operand.id === undefined ? await app.ui.choose<CobKind>('Of a patch or an issue?', kinds) : 'patch')
    return pickCob(app, kind, operand, (_, { actor }) => actor.isDelegate)
  }

  return {
    draftizePatch: setStatus('patch', 'draft'),
    openPatch: setStatus('patch', 'open'),
    archivePatch: setStatus('patch', 'archived'),
    closeIssueAsSolved: setStatus('issue', 'solved'),
    closeIssue: setStatus('issue', 'closed'),
    reopenIssue: setStatus('issue', 'open'),
    editLabels: command('change the labels', async (operand) => {
      const { repository, cob } = await pickToTriage(operand)
      await changeCob(app, repository.refOf(cob), {
        type: 'labels',
        ...difference(cob.labels, await askForLabels(app.ui, repository, cob)),
      })
    }),
    editAssignees: command('change the assignees', async (operand) => {
      const { repository, cob } = await pickToTriage(operand)
      await changeCob(app, repository.refOf(cob), {
        type: 'assignees',
        ...difference(cob.assignees, await askForAssignees(app.ui, repository, cob)),
      })
    }),
  }
}

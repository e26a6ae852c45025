import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import type { Operand } from '../../app/commands/operand'
import { pickRepository } from '../../app/pick'
import type { Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { setContext } from '../../editor/commands'
import { busy, confirm, inform, mention } from '../../editor/notify'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import {
  basisOf,
  describeRevision,
  describeVotes,
  findIdentityRevision,
  mayVote,
  mayWithdrawProposal,
  openProposals,
  type Identity,
  type IdentityRevision,
} from '../../model/network/identity'
import { capitalise, truncate, withoutIcons } from '../../model/text'
import { refuse } from '../../model/validation'
import type { Vote } from '../../radicle/identity'
import type { Repository } from '../../state/repository'
import { autorun, onChange, type Disposable } from '../../system/reactive'
import { castVote, voteProblem } from '../../writing/identity-changes'
import { confirmChange } from './identity-dialogs'
import { votesOn } from './repository-rows'

const scheme = 'radicle-identity'

/** `side` tells the two halves of a diff apart, since both are addressed by the revision that it shows. */
function uriOf(rid: string, revision: string, side: 'old' | 'new'): vscode.Uri {
  return vscode.Uri.from({ scheme, path: '/identity.jsonc', query: [rid, revision, side].join(' ') })
}

function operandIn(uri: vscode.Uri | undefined): (Operand & { side: string | undefined }) | undefined {
  const [rid, revision, side] = uri?.query.split(' ') ?? []
  return uri?.scheme === scheme ? { rid, revision, side } : undefined
}

/** The document, under how the vote stands. That is on both sides, so that it does not show as a change. */
function textOf(
  repository: Repository,
  identity: Identity,
  revision: IdentityRevision,
  side: string | undefined,
): string {
  const before = revision.parent === undefined ? '' : basisOf(identity, revision).text
  const votes = votesOn(repository, identity, revision).map(({ verdict, name, did }) => `  ${verdict}: ${name}, ${did}`)
  const about = [truncate(revision.title, 200), describeVotes(identity, revision), ...votes]
  return `${about.map((line) => `// ${line}\n`).join('')}${side === 'old' ? before : revision.text}`
}

/** Serves the two sides of a proposal's diff, keeps its votes up to date, and says which buttons it has. */
function proposalDocuments({ workspace, scheduler }: App): Disposable[] {
  const changed = new vscode.EventEmitter<vscode.Uri>()
  const front = shallowRef(vscode.window.activeTextEditor?.document.uri)
  const provideTextDocumentContent = async (uri: vscode.Uri) => {
    const { rid = '', revision: id, side } = operandIn(uri) ?? {}
    // A tab can be restored before the folders have been searched.
    await scheduler.until(() => workspace.find(rid) !== undefined, 10_000)
    const repository = workspace.require(rid)
    const identity = repository.identity.value.value ?? (await repository.identity.read())
    const revision = findIdentityRevision(identity, id)
    if (!revision) throw new Failure('not-found', 'The proposal is not in this repository.')
    return textOf(repository, identity, revision, side)
  }
  return [
    changed,
    vscode.workspace.registerTextDocumentContentProvider(scheme, {
      onDidChange: changed.event,
      provideTextDocumentContent,
    }),
    vscode.window.onDidChangeActiveTextEditor((editor) => (front.value = editor?.document.uri)),
    autorun(() => {
      if (workspace.repositories.value.filter(({ identity }) => identity.value.value).length === 0) return
      for (const { uri } of vscode.workspace.textDocuments) if (uri.scheme === scheme) changed.fire(uri)
    }),
    onChange(
      () => {
        const operand = operandIn(front.value)
        const repository = workspace.find(operand?.rid ?? '')
        const identity = repository?.identity.value.value
        const revision = identity && findIdentityRevision(identity, operand?.revision)
        if (!revision) return ''
        const { nid } = repository.profile
        return [mayVote(identity, revision, nid) && 'vote', mayWithdrawProposal(revision, nid) && 'withdraw']
          .filter(Boolean)
          .join()
      },
      (allowed) => {
        setContext('proposalActions', allowed)
      },
    ),
  ]
}

/** Proposed changes to a repository's identity: their diff, and voting on them. */
export function proposalsFeature(app: App): Feature {
  const pick = async (operand: Operand, vote?: Vote) => {
    const repository = await pickRepository(app, operand)
    const identity = await repository.identity.read()
    const { nid } = repository.profile
    const fits = (revision: IdentityRevision) =>
      vote === 'withdraw' ? mayWithdrawProposal(revision, nid) : mayVote(identity, revision, nid)
    const offered = vote ? openProposals(identity).filter(fits) : [...identity.revisions].reverse()
    const named = findIdentityRevision(identity, operand.revision)
    if (!named && offered.length === 0) throw new Failure('invalid', 'There is no proposal to which that applies.')
    const choices = offered.map((value) => ({
      value,
      label: truncate(value.title, 200),
      description: [shortId(value.id), repository.people.nameOf(value.author), describeVotes(identity, value)].join(
        ' · ',
      ),
    }))
    return { repository, identity, revision: named ?? (await choose('Which change to the identity?', choices)) }
  }

  const voting = (vote: Vote) =>
    command(`${vote} the proposal`, async (operand) => {
      const inFront =
        operand.revision === undefined ? operandIn(vscode.window.activeTextEditor?.document.uri) : undefined
      const { repository, identity, revision } = await pick(inFront ?? operand, vote)
      refuse(voteProblem(repository, identity, revision, vote))
      const changes = describeRevision(identity, revision, (nid) => repository.people.nameOf(nid)).join('\n')
      const button = capitalise(vote)
      const question = `${button} this change to ${repository.name}?`
      const paragraphs = [changes, `So far ${describeVotes(identity, revision)}. This cannot be taken back.`]
      const before = basisOf(identity, revision).document
      if (vote === 'accept')
        await confirmChange(repository, { question, button, paragraphs, before, after: revision.document })
      else if (!(await confirm(question, paragraphs.join('\n\n'), button))) return
      const after = await busy('Signing', () => castVote(app.queue, repository, revision.id, vote))
      if (after.revision.state === 'active')
        inform(`Your vote is recorded: ${describeVotes(after.identity, after.revision)}.`)
      else mention(`The proposal is ${after.revision.state}`)
    })

  return {
    parts: proposalDocuments(app),
    commands: {
      openIdentityChange: command('open the change', async (operand) => {
        const { repository, revision } = await pick(operand)
        const [left, right] = (['old', 'new'] as const).map((side) => uriOf(repository.rid, revision.id, side))
        const title = withoutIcons(`${truncate(revision.title, 40)} (identity ${shortId(revision.id)})`)
        await vscode.commands.executeCommand('vscode.diff', left, right, title)
      }),
      acceptIdentityChange: voting('accept'),
      rejectIdentityChange: voting('reject'),
      withdrawIdentityChange: voting('withdraw'),
    },
  }
}

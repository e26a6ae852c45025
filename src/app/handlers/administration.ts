import { Failure } from '../../model/failure'
import { didOf, nidIn } from '../../model/ids'
import {
  audienceOf,
  describeVotes,
  descriptionProblem,
  nameProblem,
  without,
  type IdentityDocument,
} from '../../model/network/identity'
import { count } from '../../model/text'
import { refuse } from '../../model/validation'
import type { Repository } from '../../state/repository'
import { backingProblem, changeProblem } from '../../writing/identity-changes'
import { allow } from '../../writing/rights'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickRepository } from '../pick'
import { choosePeer, knownPeers, peerChoices } from '../pick-peer'
import { changeIdentity } from '../tasks/identity-change'
import { spamHandlers } from './spam'

type Ask = (
  repository: Repository,
  before: IdentityDocument,
  operand: Operand,
) => Promise<Partial<IdentityDocument>> | Partial<IdentityDocument>

/** The peer that the operand names, else one chosen from all that are known, less those `taken`. */
async function newPeer(app: App, operand: Operand, question: string, taken: readonly string[]): Promise<string> {
  return nidIn(operand.nid ?? '') ?? choosePeer(app, question, without(await knownPeers(app), taken), taken)
}

async function listedPeer(app: App, operand: Operand, question: string, nids: readonly string[]): Promise<string> {
  return nidIn(operand.nid ?? '') ?? app.ui.choose(question, await peerChoices(app, nids))
}

function askForThreshold(
  { ui }: App,
  repository: Repository,
  before: IdentityDocument,
  delegates: readonly string[],
): Promise<number> {
  const choices = delegates.map((_, index) => ({
    value: index + 1,
    label: `${index + 1} of ${delegates.length}`,
    description: index + 1 === before.threshold ? 'the current threshold' : '',
    detail: changeProblem(repository, before, { ...before, delegates, threshold: index + 1 }),
  }))
  return ui.choose('How many delegates must merge a patch for it to land?', choices)
}

function requirePrivate({ allowed }: IdentityDocument): readonly string[] {
  if (!allowed) throw new Failure('invalid', 'The repository is public, so anyone can fetch it already.')
  return allowed
}

async function editDetail(
  { ui }: App,
  { refs }: Repository,
  before: IdentityDocument,
  operand: Operand,
): Promise<Partial<IdentityDocument>> {
  const field =
    operand.field ??
    (await ui.choose('What do you want to change?', [
      { value: 'name', label: 'Name', description: before.name },
      { value: 'description', label: 'Description', description: before.description },
      { value: 'defaultBranch', label: 'Default Branch', description: before.defaultBranch },
    ] as const))
  if (field === 'name')
    return { name: await ui.input({ prompt: 'The repository’s name', value: before.name, problem: nameProblem }) }
  if (field === 'description')
    return {
      description: await ui.input({
        prompt: 'The repository’s description',
        value: before.description,
        problem: descriptionProblem,
      }),
    }
  const branches = [...refs.objects.branch].flatMap(([name, tips]) => {
    const holders = before.delegates.filter((nid) => tips.has(nid)).length
    const description = `published by ${count(holders, 'delegate')}`
    return holders > 0 && name !== before.defaultBranch
      ? { value: name, icon: 'git-branch', label: name, description }
      : []
  })
  if (branches.length === 0)
    throw new Failure('invalid', 'No delegate has published another branch. Push one to Radicle first.')
  return { defaultBranch: await ui.choose('Which branch should be the default?', branches) }
}

/** What a repository's delegates decide: who may have it, who they are, and what it is called. */
export function administrationHandlers(app: App): Handlers {
  const { ui } = app
  const copy = async (text: string) => {
    await ui.copy(text)
    ui.mention(`Copied ${text}`)
  }
  const cloneCommand = ({ rid, profile }: Repository) => `rad clone ${rid} --scope all --seed ${profile.nid}`

  const change = (what: string, button: string, ask: Ask) =>
    command(what, async (operand) => {
      const repository = await pickRepository(app, operand)
      const { nid } = repository.profile
      const shown = await repository.identity.read()
      const before = shown.current.document
      allow(before.delegates.includes(nid), 'a delegate')
      refuse(backingProblem(shown, shown.current.id, nid))
      const after = { ...before, ...(await ask(repository, before, operand)) }
      const changed = await changeIdentity(app, { rid: repository.rid, shown: shown.current, after, button })
      if (!changed) ui.mention('Nothing was changed')
      else if (changed.revision.state !== 'accepted')
        ui.inform(
          `The change is proposed, and waits for the votes of the other delegates: ${describeVotes(changed.identity, changed.revision)}.`,
        )
      else if (without(audienceOf(after), audienceOf(before)).length > 0)
        ui.inform(`They can now clone ${after.name}, with your node as the seed.`, {
          'Copy Clone Command': () => copy(cloneCommand(repository)),
        })
    })

  return {
    ...spamHandlers(app),
    allowPeer: change('allow the peer', 'Allow', async (_, before, operand) => {
      const allowed = requirePrivate(before)
      const nid = await newPeer(app, operand, 'Who may fetch this repository?', audienceOf(before) ?? [])
      return { allowed: [...new Set([...allowed, nid])] }
    }),
    disallowPeer: change('disallow the peer', 'Disallow', async (_, before, operand) => {
      const allowed = requirePrivate(before)
      refuse(allowed.length === 0 ? 'No peer is allowed yet. Only the delegates can fetch this repository.' : undefined)
      return {
        allowed: without(allowed, [
          await listedPeer(app, operand, 'Who may no longer fetch this repository?', allowed),
        ]),
      }
    }),
    makePublic: change('make the repository public', 'Make Public', (_, before) => {
      requirePrivate(before)
      return { allowed: undefined }
    }),
    editRepository: change('edit the repository', 'Change', (...asked) => editDetail(app, ...asked)),
    addDelegate: change('add the delegate', 'Add Delegate', async (repository, before, operand) => {
      const nid = await newPeer(app, operand, 'Who should become a delegate?', before.delegates)
      refuse(before.delegates.includes(nid) ? 'That peer is a delegate already.' : undefined)
      const delegates = [...before.delegates, nid]
      // Asked now, since afterwards the threshold would take the new delegate's vote too.
      return { delegates, threshold: await askForThreshold(app, repository, before, delegates) }
    }),
    removeDelegate: change('remove the delegate', 'Remove Delegate', async (_, before, operand) => {
      const delegates = without(before.delegates, [
        await listedPeer(app, operand, 'Which delegate should be removed?', before.delegates),
      ])
      return { delegates, threshold: Math.min(before.threshold, delegates.length) }
    }),
    setThreshold: change('set the threshold', 'Set Threshold', async (repository, before) => ({
      threshold: await askForThreshold(app, repository, before, before.delegates),
    })),
    copyCloneCommand: command('copy the command', async (operand) =>
      copy(cloneCommand(await pickRepository(app, operand))),
    ),
    copyPeerDid: command('copy the DID', async ({ nid }) => {
      if (nid !== undefined) await copy(didOf(nid))
    }),
  }
}

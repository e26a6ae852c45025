import { existsSync, readdirSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { Failure } from '../../model/failure'
import { ridIn } from '../../model/ids'
import { descriptionProblem, nameProblem } from '../../model/network/identity'
import { NotFetched } from '../../radicle/clone'
import { expandPath } from '../../radicle/locate'
import type { Scope } from '../../radicle/project'
import type { App } from '../app'
import { command, requireTrust, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { scopeMeanings } from '../lists/node-rows'
import { pickRepository } from '../pick'
import { chooseListing } from '../pick-listing'
import { chooseSeed } from '../pick-peer'
import { cloneRepository, type WantedClone } from '../tasks/clone'
import { changeSeeding } from '../tasks/node'
import { requireIdentity } from '../tasks/profile'
import { publishCopy } from '../tasks/publish'

function chooseScope({ ui }: App): Promise<Scope> {
  return ui.choose<Scope>('Whose work should be fetched?', [
    { value: 'all', label: 'All peers', description: 'recommended', detail: scopeMeanings.all },
    { value: 'followed', label: 'Followed peers', detail: scopeMeanings.followed },
  ])
}

function cloneFolderProblem(text: string): string | undefined {
  try {
    const path = expandPath(text, process.env)
    return existsSync(path) && readdirSync(path).length > 0 ? 'That folder is not empty.' : undefined
  } catch {
    return 'Give the full path of a folder, or one that starts with ~.'
  }
}

async function cloneAndTell(app: App, wanted: WantedClone): Promise<void> {
  const { ui, installation } = app
  const { rid, name, folder } = wanted
  try {
    await cloneRepository(app, wanted)
  } catch (error) {
    if (!(error instanceof NotFetched)) throw error
    const again = (ask: () => Promise<WantedClone>) => () =>
      ask()
        .then((next) => cloneAndTell(app, next))
        .catch((cause: unknown) => {
          ui.report('clone the repository', cause)
        })
    ui.warn(`Could not clone ${name ?? rid}. ${error.message}`, {
      'Choose a Seed…': again(async () => ({
        ...wanted,
        seed: await chooseSeed(app, installation.requireProfile().rad, `Clone ${name ?? rid}`),
      })),
      Retry: again(() => Promise.resolve(wanted)),
    })
    return
  }
  ui.inform(`Cloned into ${folder}.`, {
    Open: () => ui.openFolder(folder, false),
    'Open in New Window': () => ui.openFolder(folder, true),
  })
}

async function clone(app: App, operand: Operand): Promise<void> {
  const { ui } = app
  const profile = await requireIdentity(app)
  const named = ridIn(operand.rid ?? operand.id ?? '')
  const { rid, name } = named === undefined ? await chooseListing(app, profile.rad) : { rid: named, name: undefined }
  const scope = await chooseScope(app)
  const [open] = app.folders()
  // The name is a peer's.
  const leaf = (name ?? rid.replace('rad:', '')).replace(/[^\p{L}\p{N}._-]/gu, '_').replace(/^\.+/, '_')
  const value = join(open === undefined ? homedir() : dirname(open), leaf)
  const folder = expandPath(
    await ui.input({ prompt: 'The folder to clone into', value, problem: cloneFolderProblem }),
    process.env,
  )
  await cloneAndTell(app, { rid, name, folder, scope })
}

async function publish(app: App, operand: Operand): Promise<void> {
  const { ui } = app
  requireTrust(app)
  await requireIdentity(app)
  const unpublished = (app.workspace.copies.value ?? []).filter(
    ({ head, root }) => !head.value?.remote && [undefined, root].includes(operand.root),
  )
  const [first, second] = unpublished
  if (!first) throw new Failure('invalid', 'No git repository that is not on Radicle yet is open in this window.')
  const copy = second
    ? await ui.choose(
        'Publish which repository?',
        unpublished.map((value) => ({ value, label: value.root })),
      )
    : first
  await copy.refresh()
  const { commit, branch } = copy.head.value ?? {}
  if (commit === undefined || branch === undefined)
    throw new Failure('invalid', 'Make a first commit, and check out the branch that is to be the default.')
  const name = await ui.input({
    title: 'Publish (1/3)',
    prompt: 'The repository’s name',
    value: basename(copy.root),
    problem: nameProblem,
  })
  const description = await ui.input({
    title: 'Publish (2/3)',
    prompt: 'A description, if you like',
    problem: descriptionProblem,
  })
  const visibility = await ui.choose<'public' | 'private'>(
    `Who may have it? ${branch} becomes the default branch`,
    [
      { value: 'private', icon: 'lock', label: 'Private', detail: 'Only you, and peers you allow later' },
      {
        value: 'public',
        icon: 'globe',
        label: 'Public',
        detail: 'Anyone. Once peers have fetched it, that cannot be taken back',
      },
    ],
    'Publish (3/3)',
  )
  const { rid, stuck } = await publishCopy(app, copy, { name, description, defaultBranch: branch, visibility, commit })
  const copyId = { 'Copy ID': () => ui.copy(rid) }
  const local = (why: string) => `Saved locally only: ${why}. The id of ${name} is ${rid}.`
  if (stuck === 'node-stopped')
    ui.warn(local('your node is stopped'), { 'Start Node': () => ui.execute('startNode'), ...copyId })
  else if (stuck === 'no-seed') ui.warn(local('your node is connected to no peer'), copyId)
  else if (stuck === 'nobody-allowed')
    ui.inform(local('the repository is private, and nobody else is allowed yet'), {
      'Allow Peer…': () => ui.execute('allowPeer', { rid }),
      ...copyId,
    })
  else ui.inform(`Peers can now clone ${name} from your node. Its id is ${rid}.`, copyId)
}

/** Cloning, publishing and seeding repositories. */
export function repositoryHandlers(app: App): Handlers {
  const seed = (what: string, stop = false) =>
    command(what, async (operand) => {
      const { rid } = await pickRepository(app, operand)
      await changeSeeding(app, rid, stop ? 'unseeded' : await chooseScope(app))
    })
  return {
    clone: command('clone the repository', (operand) => clone(app, operand)),
    publish: command('publish the repository', (operand) => publish(app, operand)),
    seed: seed('seed the repository'),
    changeScope: seed('change the scope'),
    unseed: seed('stop seeding the repository', true),
  }
}

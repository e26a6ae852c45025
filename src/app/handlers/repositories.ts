import { existsSync, readdirSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { Failure } from '../../model/failure'
import { ridIn } from '../../model/ids'
import { descriptionProblem, nameProblem } from '../../model/network/identity'
import { NotFetched } from '../../radicle/clone'
import { expandPath } from '../../radicle/locate'
import { readSeeding } from '../../radicle/policy'
import type { Scope } from '../../radicle/project'
import type { App } from '../app'
import { command, requireTrust, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { scopeMeanings } from '../lists/node-rows'
import { pickRepository } from '../pick'
import { chooseListing } from '../pick-listing'
import { chooseSeed } from '../pick-peer'
import { cloneStored, fetchForClone, type WantedFetch } from '../tasks/clone'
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
    const isTaken = existsSync(path) && readdirSync(path).length > 0
    return isTaken ? 'That folder is not empty. Give an empty one, or one that does not exist yet.' : undefined
  } catch {
    return 'Give the full path of a folder, or one that starts with ~.'
  }
}

async function askForFolder({ ui, folders }: App, name: string): Promise<string> {
  const [open] = folders()
  // The name is a peer's.
  const leaf = name.replace(/[^\p{L}\p{N}._-]/gu, '_').replace(/^\.+/, '_')
  const named = join(open === undefined ? homedir() : dirname(open), leaf)
  let value = named
  for (let number = 2; cloneFolderProblem(value) !== undefined && number < 100; number++) value = `${named}-${number}`
  const prompt = 'The folder to clone into'
  return expandPath(await ui.input({ prompt, value, problem: cloneFolderProblem }), process.env)
}

async function cloneAndTell(app: App, rid: string): Promise<void> {
  const { ui } = app
  const folder = await cloneStored(app, rid, (name) => askForFolder(app, name))
  ui.inform(`Cloned into ${folder}.`, {
    Open: () => ui.openFolder(folder, false),
    'Open in New Window': () => ui.openFolder(folder, true),
  })
}

async function fetchAndClone(app: App, wanted: WantedFetch): Promise<void> {
  const { ui, installation } = app
  const { rid, name } = wanted
  try {
    await fetchForClone(app, wanted)
  } catch (error) {
    if (!(error instanceof NotFetched)) throw error
    const again = (ask: () => Promise<WantedFetch>) => () =>
      ask()
        .then((next) => fetchAndClone(app, next))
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
  await cloneAndTell(app, rid)
}

async function clone(app: App, operand: Operand): Promise<void> {
  const { rad } = await requireIdentity(app)
  const named = ridIn(operand.rid ?? operand.id ?? '')
  const { rid, name } = named === undefined ? await chooseListing(app, rad) : { rid: named, name: undefined }
  if (!app.workspace.isStored(rid)) return fetchAndClone(app, { rid, name, scope: await chooseScope(app) })
  if ((await readSeeding(rad, rid)) === 'unseeded') await changeSeeding(app, rid, await chooseScope(app))
  await cloneAndTell(app, rid)
}

async function publish(app: App, operand: Operand): Promise<void> {
  const { ui } = app
  requireTrust(app)
  await requireIdentity(app)
  const unpublished = (app.workspace.copies.value ?? []).filter(
    ({ head, root }) => !head.value?.remote && [undefined, root].includes(operand.root),
  )
  const [first, second] = unpublished
  if (!first)
    throw new Failure(
      'invalid',
      'This window has nothing to publish. Open a git repository that is not on Radicle yet.',
    )
  const copy = second
    ? await ui.choose(
        'Publish which repository?',
        unpublished.map((value) => ({ value, label: value.root })),
      )
    : first
  await copy.refresh()
  const { commit, branch } = copy.head.value ?? {}
  if (commit === undefined || branch === undefined)
    throw new Failure('invalid', 'Make a first commit, and check out the branch that should become the default branch.')
  const name = await ui.input({
    title: 'Publish (1/3)',
    prompt: 'The repository’s name',
    value: basename(copy.root),
    problem: nameProblem,
  })
  const description = await ui.input({
    title: 'Publish (2/3)',
    prompt: 'A short description (optional)',
    problem: descriptionProblem,
  })
  const visibility = await ui.choose<'public' | 'private'>(
    `Who may fetch it? Its default branch will be ${branch}`,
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

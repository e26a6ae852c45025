import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { editorProfile, startCodeServer } from '../sandbox/editor.ts'
import { sampleProject, startCi, startNodes, type Sample } from '../sandbox/sample.ts'
import { Sandbox } from '../sandbox/sandbox.ts'
import { backgroundLog, runStep } from '../sandbox/toolchain/cache.ts'
import { installCodeServer } from '../sandbox/toolchain/code-server.ts'
import {
  allPrograms,
  buildPrograms,
  missingPrograms,
  onPath,
  radicleProgram,
  type Program,
} from '../sandbox/toolchain/programs.ts'
import { projectRoot, vsixPath } from '../sandbox/toolchain/vsix.ts'
import { checkPrerequisites } from './prerequisites.ts'

// `--no-editor` is for F5, which brings an editor and a build of its own.
const withEditor = !parseArgs({ options: { 'no-editor': { type: 'boolean' } } }).values['no-editor']
const desktop = withEditor ? onPath('code') : undefined
const served = withEditor && desktop === undefined
checkPrerequisites(
  allPrograms.filter((name) => name !== 'git-absorb'),
  { editor: served },
)

const sandbox = new Sandbox()
let stopping: Promise<never> | undefined
const stop = (code: number) => (stopping ??= sandbox.close().then(() => process.exit(code)))
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void stop(0))

function packageExtension(): Promise<void> {
  console.log('Packaging the extension.')
  return runStep(process.execPath, [join('scripts', 'package.ts')], { cwd: projectRoot, quiet: true })
}

async function openEditor({ maintainer, settings }: Sample): Promise<void> {
  const profile = editorProfile(sandbox, settings)
  const { env } = maintainer.peer
  if (desktop) {
    execFileSync(desktop, [...profile.flags, '--install-extension', vsixPath], { env, stdio: 'inherit' })
    // `--verbose` keeps the editor in our process group, so that it ends with the demo.
    const flags = [...profile.flags, '--verbose', '--disable-workspace-trust', maintainer.path]
    sandbox.spawn('code', desktop, flags, env).on('exit', () => void stop(0))
    console.log('\nVS Code is opening.')
  } else {
    const password = randomBytes(9).toString('base64url')
    const { url } = await startCodeServer(sandbox, profile, env, { password })
    console.log(`\nOpen ${url}/?folder=${maintainer.path}\nPassword: ${password}`)
  }
}

/** The files that .vscode/launch.json names. Settings point the extension at the demo, and variables git and terminals. */
function writeLaunchFiles({ maintainer: { peer, path } }: Sample): void {
  const folder = join(projectRoot, '.vscode-test')
  const settings = {
    'radicle.advanced.pathToRadBinary': radicleProgram('rad'),
    'radicle.advanced.pathToNodeHome': peer.home,
  }
  const variables = ['PATH', 'RAD_HOME', 'GIT_CONFIG_GLOBAL'].map((name) => `${name}=${peer.env[name] ?? ''}\n`)
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'demo.code-workspace'), JSON.stringify({ folders: [{ path }], settings }, null, 2))
  writeFileSync(join(folder, 'demo.env'), variables.join(''))
  console.log('\nThe sample data is ready for F5.')
}

function explain({ contributor }: Sample): void {
  const folders = new Set((['rad', 'git-remote-rad'] as const).map((name) => dirname(radicleProgram(name))))
  console.log(`
Choose Radicle in the activity bar. Three things to try:
  1. Expand a patch under Your Turn, open one of its files, and comment on a line.
  2. Open the details of a patch that is ready to merge, and press Test and Merge.
  3. Open the log of a patch whose CI failed, and follow its first error to the line.

To act as the contributor in a terminal:`)
  console.log(
    `  cd ${contributor.path} && export RAD_HOME=${contributor.peer.home} PATH="${[...folders].join(':')}:$PATH"`,
  )
  console.log('Ctrl+C stops everything and removes the sample data.\n')
}

async function buildLater(programs: Program[], meanwhile: string): Promise<void> {
  const missing = missingPrograms(programs)
  if (missing.length > 0) console.log(`Building ${missing.join(' and ')}, once (${backgroundLog}). ${meanwhile}`)
  await buildPrograms(programs, { background: true })
}

async function joinNetwork(sample: Sample): Promise<void> {
  await buildLater(['radicle-node'], 'The nodes join when that is done. Until then your writes are saved locally.')
  await startNodes(sample)
  console.log('The nodes have joined: maintainer, contributor and ci-node.')
  await buildLater(['cib', 'rad-job'], 'The CI broker joins when that is done. Until then no new run starts.')
  await startCi(sample)
  console.log('The CI broker has joined, and is testing a new patch.')
  await buildLater(['radicle-native-ci'], 'Tests can use that adapter when it is done.')
  console.log('Everything is running.')
}

/** Ctrl+C also fails the step that was running. Its handler has run after one whole turn of the event loop. */
async function reportFailure(error: unknown, outcome: string): Promise<void> {
  await setImmediate().then(setImmediate)
  if (!stopping) console.error(error, `\n${outcome}`)
}

try {
  console.log(`Preparing the demo. What cargo and npm print goes to ${backgroundLog}.`)
  const [sample] = await Promise.all([
    buildPrograms(['rad', 'git-remote-rad'], { quiet: true }).then(() => {
      console.log('Making sample patches, and running their CI…')
      return sampleProject(sandbox)
    }),
    served && installCodeServer({ quiet: true }),
    withEditor && packageExtension(),
  ])
  if (withEditor) await openEditor(sample)
  else writeLaunchFiles(sample)
  explain(sample)
  // Someone may be writing in the editor by now.
  await joinNetwork(sample).catch((error: unknown) => reportFailure(error, 'The demo goes on with what has joined.'))
} catch (error) {
  await reportFailure(error, 'The demo could not start.')
  await stop(1)
}

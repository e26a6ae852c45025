import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { setImmediate } from 'node:timers/promises'
import { editorProfile, startCodeServer } from '../sandbox/editor.ts'
import { sampleNetwork } from '../sandbox/sample.ts'
import { Sandbox } from '../sandbox/sandbox.ts'
import { onPath } from './toolchain.ts'
import { vsixPath } from './vsix.ts'

const sandbox = new Sandbox()
let stopping: Promise<never> | undefined
const stop = (code: number) => (stopping ??= sandbox.close().then(() => process.exit(code)))
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void stop(0))

try {
  await import('./package.ts')
  console.log('Starting two nodes and the CI broker, and making sample patches…')
  const { maintainer, contributor, settings } = await sampleNetwork(sandbox)
  const profile = editorProfile(sandbox, settings)
  const { env } = maintainer.peer
  const desktop = onPath('code')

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
  console.log('Choose Radicle in the activity bar. To act as the contributor in a terminal:')
  console.log(
    `  cd ${contributor.path} && export RAD_HOME=${contributor.peer.home} PATH=${env['PATH']?.split(':')[0] ?? ''}:$PATH`,
  )
  console.log('Ctrl+C stops everything and removes the sample data.')
} catch (error) {
  // Ctrl+C also fails the step that was running. Its handler has run after one whole turn of the event loop.
  await setImmediate().then(setImmediate)
  if (!stopping) console.error(error)
  await stop(1)
}

import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { thisPlatform } from '../../src/system/platform.ts'
import { cache, runStep, type Manner } from './cache.ts'

// Each is installed by itself, with its own lockfile: one cargo workspace for all of them does not compile.
const crates = {
  rad: 'radicle-cli@0.23.0',
  'git-remote-rad': 'radicle-remote-helper@0.18.1',
  'radicle-node': 'radicle-node@0.21.1',
  cib: 'radicle-ci-broker@0.32.1',
  'rad-job': 'radicle-job@0.6.0',
  'radicle-native-ci': 'radicle-native-ci@0.14.0',
  // Only a test needs it, to compare with.
  'git-absorb': 'git-absorb@0.6.9',
}

export type Program = keyof typeof crates
export const allPrograms = Object.keys(crates) as Program[]

const roots = { release: join(cache, 'radicle'), quick: join(cache, 'radicle-quick') }
type Build = keyof typeof roots

/** Unoptimised, these take seconds to unlock a key, to start a node or to check a history's signatures. */
const hotCrates = ['bcrypt-pbkdf', 'blowfish', 'scrypt', 'salsa20', 'sha2', 'curve25519-dalek']

const quickProfile = [
  'debug=false',
  'strip=true',
  // With these on, the node panics where a released one carries on, and asks for another proof of work.
  'debug-assertions=false',
  'overflow-checks=false',
  ...hotCrates.map((name) => `package.${name}.opt-level=2`),
]

export function onPath(name: string, path = process.env['PATH'] ?? ''): string | undefined {
  return path
    .split(delimiter)
    .map((folder) => join(folder, thisPlatform.program(name)))
    .find((file) => existsSync(file))
}

/** A PATH that finds Radicle's programs, also those that are built later. A release build serves for a quick one. */
export function radiclePath(build: Build = 'quick'): string {
  const built = build === 'release' ? [roots.release] : [roots.release, roots.quick]
  return [process.env['PATH'], ...built.map((root) => join(root, 'bin'))].join(delimiter)
}

export function missingPrograms(names: readonly Program[], build: Build = 'quick'): Program[] {
  // Debian keeps a git command beside git's own.
  const besideGit = () => (onPath('git') ? execFileSync('git', ['--exec-path']).toString().trim() : '')
  return names.filter(
    (name) => !onPath(name, radiclePath(build)) && !(name === 'git-absorb' && onPath(name, besideGit())),
  )
}

export function radicleProgram(name: Program): string {
  const found = onPath(name, radiclePath())
  if (!found) throw new Error(`${name} is not built yet. \`node scripts/prepare.ts\` builds it.`)
  return found
}

/** Builds those of the programs that are neither on the PATH nor in the cache. */
export async function buildPrograms(
  names: readonly Program[],
  { build = 'quick', ...manner }: Manner & { build?: Build } = {},
): Promise<void> {
  const profile = ['--debug', ...quickProfile.flatMap((setting) => ['--config', `profile.dev.${setting}`])]
  const env = { ...process.env, CARGO_TARGET_DIR: join(cache, 'cargo-target'), PATH: radiclePath(build) }
  for (const name of missingPrograms(names, build)) {
    if (!manner.background) console.log(`Building ${crates[name]} into ${roots[build]}, once.`)
    // `--force`, since cargo goes by its own list, which still names a program that was deleted.
    const args = ['install', crates[name], '--locked', '--force', '--root', roots[build]]
    await runStep('cargo', build === 'quick' ? [...args, ...profile] : args, { env, ...manner })
  }
}

import { homedir } from 'node:os'
import { basename, isAbsolute, join } from 'node:path'
import { listFiles } from '../git/blobs'
import type { Git } from '../git/git'
import { ambientPlanFile, nativePlanFile } from '../model/ci/test-result'
import { Failure } from '../model/failure'
import { statOf, textOf } from '../system/files'
import { firstProgram, placesOnPath } from '../system/programs'
import { expandPath } from './locate'
import type { Rad } from './rad'

/** The settings under `radicle.ci.localAdapter`, each empty when it is not set. */
export interface AdapterSettings {
  command: string
  configVariable: string
  configFile: string
}

export interface Adapter {
  name: string
  program: string
  /** The variable in which the adapter expects the path of its configuration. */
  configVariable: string
  /** The person's own file, or the content of one for a run whose logs go into `folder`. */
  config: string | ((folder: string) => object | undefined)
}

export const nativeAdapter = 'radicle-native-ci'
const ambientAdapter = 'radicle-ci-ambient'

const known = [
  { name: nativeAdapter, plan: nativePlanFile, configVariable: 'RADICLE_NATIVE_CI' },
  { name: ambientAdapter, plan: ambientPlanFile, configVariable: 'RADICLE_CI_AMBIENT' },
]

const homeOf = ({ runner }: Rad) => runner.env['HOME'] ?? homedir()

/** On the PATH, beside rad, or where cargo installs. */
export function findCompanion(rad: Rad, name: string): Promise<string | undefined> {
  const { platform } = rad.runner
  const fromCargo = join(homeOf(rad), '.cargo', 'bin', platform.program(name))
  return firstProgram([...placesOnPath(name, rad.env, platform), fromCargo])
}

/** Ambient's virtual machine, which is named where `rad ci` reads it. */
async function ambientImage(rad: Rad): Promise<string> {
  const { env } = rad.runner
  const usual = join(env['XDG_CONFIG_HOME'] ?? join(homeOf(rad), '.config'), 'rad-ci', 'config.yaml')
  const onMac = join(homeOf(rad), 'Library', 'Application Support', 'dev.radicle.Radicle-Project.rad-ci', 'config.yaml')
  const text = (await textOf(usual)) ?? (await textOf(onMac)) ?? ''
  const named = (await import('../model/ci/yaml-files.lazy')).readSetting(text, 'ambient_image')
  if (named === undefined)
    throw new Failure('invalid', `Ambient needs a virtual machine image. Name it as “ambient_image” in ${usual}.`)
  const image = expandPath(named, env)
  if (!(await statOf(image))) throw new Failure('not-found', `Ambient’s image ${image} does not exist.`)
  return image
}

async function ownConfig(rad: Rad, name: string): Promise<Adapter['config']> {
  if (name === nativeAdapter) return (folder) => ({ state: folder, log: join(folder, 'adapter.log') })
  if (name !== ambientAdapter) return () => undefined
  const image = await ambientImage(rad)
  return (folder) => ({ image, logdir: folder, log: join(folder, 'adapter.log'), base_url: `file://${folder}` })
}

async function fromSettings(rad: Rad, { command, configVariable, configFile }: AdapterSettings): Promise<Adapter> {
  const { env } = rad.runner
  const isPath = command.includes('/') || isAbsolute(command)
  const program = await (isPath ? firstProgram([expandPath(command, env)]) : findCompanion(rad, command))
  if (program === undefined)
    throw new Failure('not-found', `The adapter ${command} was not found. Check radicle.ci.localAdapter.command.`)
  const file = configFile && expandPath(configFile, env)
  if (file && !(await statOf(file))) throw new Failure('invalid', `The adapter’s configuration ${file} does not exist.`)
  const name = basename(command, '.exe')
  const usual = known.find((adapter) => adapter.name === name)?.configVariable ?? 'RADICLE_CI_CONFIG'
  return { name, program, configVariable: configVariable || usual, config: file || (await ownConfig(rad, name)) }
}

/** The adapters that a commit has a plan for, installed or not. */
export async function plannedAdapters(git: Git, commit: string) {
  const plans = await Promise.all(known.map(({ plan }) => listFiles(git, commit, plan)))
  return known.filter((_, index) => plans[index]?.length)
}

/** The adapter in the settings, else one that the commit has a plan for. Throws with what to do if none can run. */
export async function findAdapter(rad: Rad, settings: AdapterSettings, git: Git, commit: string): Promise<Adapter> {
  if (settings.command !== '') return fromSettings(rad, settings)
  const planned = await plannedAdapters(git, commit)
  let obstacle: Error | undefined
  // Where both are ready, Ambient is the better choice, since it runs the code in a virtual machine.
  for (const { name, configVariable } of planned.toReversed()) {
    const program = await findCompanion(rad, name)
    try {
      if (program !== undefined) return { name, program, configVariable, config: await ownConfig(rad, name) }
    } catch (error) {
      obstacle = error as Error
    }
  }
  const name = planned[0]?.name
  const lacking =
    name === undefined
      ? `The commit has neither ${nativePlanFile} nor ${ambientPlanFile}. For another adapter, set radicle.ci.localAdapter.command.`
      : `${name} is not installed. Install it with \`cargo install --locked ${name}\`.`
  throw obstacle ?? new Failure('not-found', lacking)
}

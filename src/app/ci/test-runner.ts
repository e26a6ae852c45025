import type { Git } from '../../git/git'
import { splitNames } from '../../git/names'
import { makefiles, projectCommands, type ProjectCommand } from '../../model/ci/project-commands'
import { nativePlanFile, type TestRunner } from '../../model/ci/test-result'
import { findCompanion, plannedAdapters, type AdapterSettings } from '../../radicle/find-adapter'
import { fileAt } from '../../radicle/plans'
import { LocalTests } from '../../saved/local-tests'
import { holderOf } from '../../state/commit-holder'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'
import type { Choice } from '../ui'

export function adapterSettings({ settings }: App): AdapterSettings {
  return {
    command: settings.get('ci.localAdapter.command').trim(),
    configVariable: settings.get('ci.localAdapter.configVariable').trim(),
    configFile: settings.get('ci.localAdapter.configFile').trim(),
  }
}

/** The setting as it stands in this repository's folders, which may differ from another's in the same window. */
function commandInSettings({ settings }: App, { copies }: Repository): string | undefined {
  const folders = copies.value.length > 0 ? copies.value.map(({ root }) => root) : [undefined]
  return folders.map((folder) => settings.inFolder('ci.testCommand', folder).trim()).find(Boolean)
}

export async function commandsAt(git: Git, commit: string): Promise<ProjectCommand[]> {
  const files = splitNames(await git.bytes(['ls-tree', '-z', '--name-only', commit]))
  const makefile = makefiles.find((name) => files.includes(name))
  return projectCommands(files, makefile && (await fileAt(git, commit, makefile)))
}

/** Where the repository's tests run, if that was chosen or the settings leave no doubt. It asks nothing. */
export async function knownRunner(app: App, repository: Repository): Promise<TestRunner | undefined> {
  const choice = await new LocalTests(app.dataDir, repository.rid).choice()
  if (choice && choice.runner !== 'command') return { kind: choice.runner }
  const command = commandInSettings(app, repository) ?? choice?.command
  if (choice || adapterSettings(app).command === '')
    return command === undefined ? undefined : { kind: 'command', command }
  return command === undefined ? { kind: 'adapter' } : undefined
}

function commandChoice(command: string, description: string): Choice<TestRunner> {
  return { value: { kind: 'command', command }, icon: 'terminal', label: command, description }
}

async function adapterChoice(app: App, { profile }: Repository, planned: string[]): Promise<Choice<TestRunner>[]> {
  const own = adapterSettings(app).command
  const found = await Promise.all(planned.map((name) => findCompanion(profile.rad, name)))
  const installed = planned.filter((_, index) => found[index])
  const label = own || (installed.length > 0 ? installed : planned).join(' or ')
  const description = own || installed.length > 0 ? 'on this machine, as a CI node would' : 'not installed'
  return label ? [{ value: { kind: 'adapter' }, icon: 'server-process', label, description }] : []
}

/** Offers all that could test this commit, and remembers nothing. */
export async function askRunner(app: App, repository: Repository, commit: string, title: string): Promise<TestRunner> {
  requireTrust(app)
  const git = await holderOf(repository, commit)
  const [planned, suggested, saved] = await Promise.all([
    plannedAdapters(git, commit),
    commandsAt(git, commit),
    new LocalTests(app.dataDir, repository.rid).choice(),
  ])
  const fixed = commandInSettings(app, repository)
  const earlier = saved?.command
  const commands = fixed
    ? [commandChoice(fixed, 'on this machine, from the setting radicle.ci.testCommand')]
    : [
        ...(earlier ? [commandChoice(earlier, 'on this machine, as you chose before')] : []),
        ...suggested
          .filter(({ command }) => command !== earlier)
          .map(({ command, file }) => commandChoice(command, `on this machine, since there is a ${file}`)),
      ]
  const script: Choice<TestRunner> = {
    value: { kind: 'script' },
    icon: 'terminal',
    label: `The script in ${nativePlanFile}`,
    description: 'on this machine',
  }
  const choices: Choice<TestRunner>[] = [
    ...(planned.some(({ plan }) => plan === nativePlanFile) ? [script] : []),
    ...commands,
    ...(await adapterChoice(
      app,
      repository,
      planned.map(({ name }) => name),
    )),
    {
      value: { kind: 'node' },
      icon: 'cloud',
      label: 'The repository’s CI node',
      description: 'what it tests is published first',
    },
  ]
  if (fixed) return app.ui.choose('Choose how to test', choices, title)
  const typed = (text: string) => (text.trim() ? commandChoice(text.trim(), 'on this machine') : undefined)
  return app.ui.chooseOrType('Choose how to test, or type the project’s test command', choices, typed, { title })
}

export async function rememberRunner(app: App, repository: Repository, runner: TestRunner): Promise<void> {
  const saved = new LocalTests(app.dataDir, repository.rid)
  const isAnswer = runner.kind === 'command' && runner.command !== commandInSettings(app, repository)
  await saved.setChoice({ runner: runner.kind, command: isAnswer ? runner.command : (await saved.choice())?.command })
}

/** Asks, and remembers the answer for the repository. `commit` is one whose files suggest the answers. */
export async function changeRunner(app: App, repository: Repository, commit: string): Promise<TestRunner> {
  const runner = await askRunner(app, repository, commit, `How should ${repository.name} be tested?`)
  await rememberRunner(app, repository, runner)
  return runner
}

/** Asks only the first time. */
export async function chooseRunner(app: App, repository: Repository, commit: string): Promise<TestRunner> {
  return (await knownRunner(app, repository)) ?? changeRunner(app, repository, commit)
}

import * as vscode from 'vscode'
import { command } from '../../app/commands/handler'
import type { Choice } from '../../app/ui'
import type { EditorApp, Feature } from '../../editor/app'
import { answered, choose } from '../../editor/ask'
import { openInBrowser } from '../../editor/browser'
import { execute, setContext } from '../../editor/commands'
import { menuContext } from '../../editor/menu-context'
import { warn } from '../../editor/notify'
import { firstProgram } from '../../system/programs'
import { onChange } from '../../system/reactive'
import { explainRefusal } from './refusal'

/** Which welcome view fits, if any. */
function stage({ installation, workspace }: EditorApp): string {
  const { type } = installation.setup.value
  if (type !== 'ready') return type
  if (workspace.repositories.value.length > 0) return 'ready'
  if (!workspace.settled) return 'starting'
  if (workspace.copies.value?.some(({ problem }) => problem.value)) return 'refused'
  if (workspace.copies.value?.length) return 'no-remote'
  return vscode.workspace.workspaceFolders?.length ? 'no-repository' : 'no-folder'
}

async function troubleshoot(app: EditorApp): Promise<void> {
  const { installation } = app
  await installation.detect()
  const setup = installation.setup.value
  const rad = setup.type === 'ready' ? setup.profile.rad : setup.type === 'no-profile' ? setup.rad : undefined
  const use = (path: string | undefined) => async () => {
    await app.settings.set('advanced.pathToRadBinary', path)
    await installation.detect()
  }
  const browse = async () => {
    const [file] = answered(
      await vscode.window.showOpenDialog({ title: 'Choose the rad program', openLabel: 'Use This rad' }),
    )
    await use(answered(file).fsPath)()
  }
  const places = await Promise.all(
    installation.candidates().map(async (path) => {
      const found = (await firstProgram([path])) !== undefined
      const description = path === rad?.path ? 'in use' : found ? 'found' : 'looked here; not found'
      return {
        value: found ? use(path) : () => troubleshoot(app),
        icon: found ? 'check' : 'close',
        label: path,
        description,
      }
    }),
  )
  const choices: Choice<() => unknown>[] = [
    { value: browse, icon: 'folder-opened', label: 'Choose the rad Program…' },
    {
      value: () => openInBrowser('https://radicle.xyz/download'),
      icon: 'link-external',
      label: 'Install Radicle',
      description: 'it is noticed here without a reload',
    },
    ...(app.settings.get('advanced.pathToRadBinary') === ''
      ? []
      : [{ value: use(undefined), icon: 'discard', label: 'Clear the Setting and Look in the Usual Places' }]),
    ...places.filter(({ icon }) => icon === 'check'),
    ...places.filter(({ icon }) => icon !== 'check'),
  ]
  const state = rad
    ? `Using ${rad.path}`
    : setup.type === 'broken'
      ? setup.reason
      : setup.type === 'no-git'
        ? 'git is not on the PATH'
        : 'rad was not found'
  const chosen = await choose(state, choices, 'Where is rad?')
  await chosen()
}

async function openWalkthrough({ context, installation, workspace }: EditorApp): Promise<void> {
  const id = `${context.extension.id}#radicle.start`
  await vscode.commands.executeCommand('workbench.action.openWalkthrough', id)
  // The editor ticks only what becomes true after it has first shown a walkthrough.
  const done = {
    'radicle.install': ['ready', 'no-profile'].includes(installation.setup.value.type),
    'radicle.identity': installation.profile,
    'radicle.repository': workspace.repositories.value.length > 0,
  }
  for (const [step] of Object.entries(done).filter(([, isDone]) => isDone))
    await vscode.commands.executeCommand('welcome.markStepComplete', `${id}#${step}`).then(undefined, () => undefined)
}

/** The welcome views, the troubleshooter, and the facts that menus depend on. */
export function setupFeature(app: EditorApp): Feature {
  const { installation, workspace, log } = app
  let wasFocused = vscode.window.state.focused
  return {
    parts: [
      ...menuContext(app),
      onChange(
        () => stage(app),
        (value) => {
          setContext('stage', value)
        },
      ),
      onChange(
        () => {
          const setup = installation.setup.value
          return (
            setup.type === 'broken' && workspace.copies.value?.some(({ head }) => head.value?.remote) && setup.reason
          )
        },
        (reason) => {
          if (reason)
            warn(`rad does not work. ${reason}`, { Troubleshoot: () => execute('troubleshootRadCliInstallation') })
        },
      ),
      vscode.workspace.onDidChangeConfiguration(
        (event) => event.affectsConfiguration('radicle.advanced') && installation.detect(),
      ),
      vscode.workspace.onDidChangeWorkspaceFolders(workspace.discover),
      // Catches up where a file system has no working watchers.
      vscode.window.onDidChangeWindowState(({ focused }) => {
        if (focused && !wasFocused) app.scheduler.pollNow()
        wasFocused = focused
      }),
      onChange(
        () => workspace.copies.value?.find(({ problem }) => problem.value),
        (copy) => {
          if (copy) explainRefusal(app, copy)
        },
      ),
    ],
    commands: {
      troubleshootRadCliInstallation: command('look for rad', () => troubleshoot(app)),
      explainGitRefusal: command('ask git', async () => {
        const refused = workspace.copies.value?.filter(({ problem }) => problem.value) ?? []
        await Promise.all(refused.map((copy) => copy.refresh()))
        for (const copy of refused) explainRefusal(app, copy)
      }),
      showExtensionLog: command('show the log', () => {
        log.show()
      }),
      openWalkthrough: command('open the walkthrough', () => openWalkthrough(app)),
    },
  }
}

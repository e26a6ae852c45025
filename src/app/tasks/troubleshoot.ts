import { firstProgram } from '../../system/programs'
import type { App } from '../app'
import type { Choice } from '../ui'

/** Shows where rad was looked for, and lets the person choose one. */
export async function troubleshoot(app: App): Promise<void> {
  const { installation, ui } = app
  await installation.detect()
  const setup = installation.setup.value
  const rad = setup.type === 'ready' ? setup.profile.rad : setup.type === 'no-profile' ? setup.rad : undefined
  const use = (path: string | undefined) => async () => {
    await app.settings.set('advanced.pathToRadBinary', path)
    await installation.detect()
  }
  const browse = async () => {
    await use(await ui.choosePath('file', { title: 'Choose the rad program', button: 'Use This rad' }))()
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
      value: () => ui.openInBrowser('https://radicle.dev/download'),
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
  const chosen = await ui.choose(state, choices, 'Where is rad?')
  await chosen()
}

import { disposeAll, onChange, type Disposable } from '../system/reactive'
import type { App } from './app'

/** Warns of a rad that is too old, once a repository has been read or the Node view is in sight, and after an upgrade. */
export function radAgeNotice({ installation, workspace, ui }: App, isNodeShown: () => boolean): Disposable {
  let checked: unknown[] = []
  const parts = [
    onChange(
      () => {
        const isUsed = isNodeShown() || workspace.all.value.some(({ reader }) => reader.hasRead)
        return isUsed && [installation.profile, installation.confirmed.value]
      },
      (now) => {
        if (!now || now.every((part, index) => part === checked[index])) return
        checked = now
        void installation.checkAge()
      },
    ),
    onChange(
      () => installation.tooOld.value,
      (reason) => {
        if (reason === undefined) return
        ui.warn(reason, {
          'Get Radicle': () => ui.openInBrowser('https://radicle.dev/download'),
          'Choose Another rad…': () => ui.execute('troubleshootRadCliInstallation'),
        })
      },
    ),
  ]
  return {
    dispose: () => {
      disposeAll(parts)
    },
  }
}

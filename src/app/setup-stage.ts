import { onChange, type Disposable } from '../system/reactive'
import type { App } from './app'
import { explainRefusal } from './tasks/refusal'

/** Which welcome view fits, if any. */
export function setupStage({ installation, workspace, folders }: App): string {
  const { type } = installation.setup.value
  if (type !== 'ready') return type
  if (workspace.repositories.value.length > 0) return 'ready'
  if (!workspace.settled) return 'starting'
  if (workspace.copies.value?.some(({ problem }) => problem.value)) return 'refused'
  if (workspace.copies.value?.length) return 'no-remote'
  return folders().length > 0 ? 'no-repository' : 'no-folder'
}

/** Says once that rad does not work where it is needed, or that git refuses a folder. */
export function setupNotices(app: App): Disposable[] {
  const { installation, workspace, ui } = app
  return [
    onChange(
      () => {
        const setup = installation.setup.value
        return setup.type === 'broken' && workspace.copies.value?.some(({ head }) => head.value?.remote) && setup.reason
      },
      (reason) => {
        if (reason)
          ui.warn(`rad does not work. ${reason}`, { Troubleshoot: () => ui.execute('troubleshootRadCliInstallation') })
      },
    ),
    onChange(
      () => workspace.copies.value?.find(({ problem }) => problem.value),
      (copy) => {
        if (copy) explainRefusal(app, copy)
      },
    ),
  ]
}

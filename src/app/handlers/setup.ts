import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import { explainRefusal } from '../tasks/refusal'
import { troubleshoot } from '../tasks/troubleshoot'

export function setupHandlers(app: App): Handlers {
  const { workspace, ui } = app
  return {
    troubleshootRadCliInstallation: command('look for rad', () => troubleshoot(app)),
    explainGitRefusal: command('ask git', async () => {
      const refused = workspace.copies.value?.filter(({ problem }) => problem.value) ?? []
      await Promise.all(refused.map((copy) => copy.refresh()))
      for (const copy of refused) explainRefusal(app, copy)
    }),
    showExtensionLog: command('show the log', () => {
      ui.showLog()
    }),
  }
}

import * as vscode from 'vscode'
import type { App, Feature } from '../../editor/app'
import { command } from '../../editor/commands'
import { report } from '../../editor/notify'
import { pickCob } from '../../editor/pick'
import type { CobKind } from '../../model/cob'
import { idsIn } from '../../model/ids'
import type { Pages } from './pages'
import { openReference } from './requests'

export function pageFeature(app: App, pages: Pages): Feature {
  const view = (kind: CobKind) =>
    command(`open the ${kind}`, async (target) => {
      const { repository, cob } = await pickCob(app, kind, target)
      pages.open({ type: 'cob', ...repository.refOf(cob) })
    })
  const handleUri = async ({ path }: vscode.Uri) => {
    const [, rid = '', word = ''] = path.split('/')
    try {
      if (idsIn(word)[0] === word) await openReference(app.workspace.require(rid), word)
    } catch (error) {
      report(app.log, 'open the link', error)
    }
  }
  return {
    parts: [pages, vscode.window.registerUriHandler({ handleUri })],
    commands: { viewPatchDetails: view('patch'), goToPatch: view('patch'), viewIssue: view('issue') },
  }
}

import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { actionsOn, identityText, type IdentitySide } from '../../app/diffs/identity-text'
import { identityChangeHandlers } from '../../app/handlers/identity-changes'
import type { Feature } from '../../editor/app'
import { setContext } from '../../editor/commands'
import { withoutIcons } from '../../model/text'
import { autorun, onChange } from '../../system/reactive'

const scheme = 'radicle-identity'

function uriOf({ rid, revision, side }: IdentitySide): vscode.Uri {
  return vscode.Uri.from({ scheme, path: '/identity.jsonc', query: [rid, revision, side].join(' ') })
}

function sideAt(uri: vscode.Uri): IdentitySide {
  const [rid = '', revision = '', side = ''] = uri.query.split(' ')
  return { rid, revision, side }
}

/** The diff of a change to a repository's identity, whose votes are kept up to date. */
export function identityFeature(app: App): Feature {
  const changed = new vscode.EventEmitter<vscode.Uri>()
  const front = shallowRef(vscode.window.activeTextEditor?.document.uri)
  const inFront = () => (front.value?.scheme === scheme ? sideAt(front.value) : undefined)
  const open = (rid: string, revision: string, title: string) => {
    const sides = ['old', 'new'].map((side) => uriOf({ rid, revision, side }))
    return vscode.commands.executeCommand('vscode.diff', ...sides, withoutIcons(title))
  }
  return {
    commands: identityChangeHandlers(app, { inFront, open }),
    parts: [
      changed,
      vscode.workspace.registerTextDocumentContentProvider(scheme, {
        onDidChange: changed.event,
        provideTextDocumentContent: (uri) => identityText(app, sideAt(uri)),
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => (front.value = editor?.document.uri)),
      autorun(() => {
        if (app.workspace.repositories.value.filter(({ identity }) => identity.value.value).length === 0) return
        for (const { uri } of vscode.workspace.textDocuments) if (uri.scheme === scheme) changed.fire(uri)
      }),
      onChange(
        () => actionsOn(app, inFront()),
        (allowed) => {
          setContext('proposalActions', allowed)
        },
      ),
    ],
  }
}

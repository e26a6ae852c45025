const { readFileSync, renameSync } = require('node:fs')
const { createServer } = require('node:http')
const { join } = require('node:path')
const { json } = require('node:stream/consumers')
const { commands, ConfigurationTarget, extensions, Uri, window, workspace } = require('vscode')

const folder = process.env.STAGE_FOLDER

/** From a file, so that a host that starts in the middle of a test has the test's variables too. */
function loadVariables() {
  Object.assign(process.env, JSON.parse(readFileSync(join(folder, 'variables.json'), 'utf8')))
}

const methods = {
  /** Gives these settings their values, and `others` and all of ours their defaults. */
  async configure(wanted, others) {
    loadVariables()
    const ours = extensions.getExtension('radicle-patches.radicle-patches').packageJSON.contributes.configuration
    for (const name of new Set([...Object.keys(ours.properties), ...others, ...Object.keys(wanted)])) {
      const settings = workspace.getConfiguration()
      if (JSON.stringify(settings.inspect(name).globalValue) !== JSON.stringify(wanted[name]))
        await settings.update(name, wanted[name], ConfigurationTarget.Global)
    }
  },

  /** The first folder stays, since the editor restarts its extensions when that one changes. */
  async setFolders(paths) {
    const removed = workspace.workspaceFolders.length - 1
    if (removed + paths.length === 0) return
    const changed = new Promise((resolve) => {
      const listener = workspace.onDidChangeWorkspaceFolders(() => resolve(listener.dispose()))
    })
    if (!workspace.updateWorkspaceFolders(1, removed, ...paths.map((path) => ({ uri: Uri.file(path) }))))
      throw new Error('The editor refused to change its folders.')
    await changed
  },

  async closeEditors() {
    const tabs = () => window.tabGroups.all.flatMap((group) => group.tabs)
    while (tabs().some((tab) => tab.isDirty))
      await commands.executeCommand('workbench.action.revertAndCloseActiveEditor')
    await commands.executeCommand('workbench.action.closeAllEditors')
  },

  async run(...ids) {
    for (const id of ids) await commands.executeCommand(id)
  },
}

exports.activate = () => {
  loadVariables()
  // The newest window takes the socket over.
  const own = join(folder, `${process.pid}.sock`)
  createServer(async (request, response) => {
    const [method, ...args] = await json(request)
    const error = await methods[method](...args).catch(String)
    response.end(JSON.stringify({ error }))
  }).listen(own, () => renameSync(own, join(folder, 'stage.sock')))
}

const { createServer } = require('node:http')
const Module = require('node:module')
const { monitorEventLoopDelay } = require('node:perf_hooks')
const { json } = require('node:stream/consumers')
const { setFlagsFromString } = require('node:v8')
const { runInNewContext } = require('node:vm')
const vscode = require('vscode')

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')
const delays = monitorEventLoopDelay({ resolution: 1 })

const methods = {
  command: (...args) => vscode.commands.executeCommand(...args).then(() => null),
  /** Opens the view, and gives the moment at which the editor called `activate`. */
  activate: async () => {
    const extension = vscode.extensions.getExtension('radicle-patches.radicle-patches')
    const load = Module._load
    let at
    Module._load = (path, ...rest) => {
      const loaded = load(path, ...rest)
      if (!path.startsWith(extension.extensionPath)) return loaded
      Module._load = load
      return { ...loaded, activate: (context) => ((at = Date.now()), loaded.activate(context)) }
    }
    await Promise.all([
      extension.activate(),
      vscode.commands.executeCommand('workbench.view.extension.radicle-patches'),
    ])
    return at
  },
  /** What the editor itself needs: in a view that is open already, a group of rows that cost nothing. Gives the start. */
  showFixedRows: async () => {
    await vscode.commands.executeCommand('workbench.view.extension.probe')
    const at = Date.now()
    const group = new vscode.TreeItem('Group', vscode.TreeItemCollapsibleState.Expanded)
    const row = (_, index) => ({ label: `Fixed row ${index}`, description: 'sample', iconPath: vscode.ThemeIcon.File })
    vscode.window.registerTreeDataProvider('probe.rows', {
      getChildren: (parent) => (parent ? Array.from({ length: 100 }, row) : [group]),
      getTreeItem: (item) => item,
    })
    return at
  },
  folders: () => vscode.workspace.workspaceFolders?.length ?? 0,
  pid: () => process.pid,
  heapMb: () => (collect(), collect(), process.memoryUsage().heapUsed / 1e6),
  watchers: () => process.getActiveResourcesInfo().filter((name) => name === 'FSEventWrap').length,
  watchBlocks: () => (delays.reset(), delays.enable()),
  longestBlockMs: () => (delays.disable(), delays.max / 1e6),
}

exports.activate = () => {
  createServer(async (request, response) => {
    const [method, ...args] = await json(request)
    response.end(JSON.stringify(await methods[method](...args)))
  }).listen(process.env.PROBE_SOCKET)
}

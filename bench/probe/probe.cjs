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

/** What the editor itself needs for our list: rows with the same parts and buttons, which cost nothing to know. */
function showFixedRows() {
  const group = new vscode.TreeItem('Group', vscode.TreeItemCollapsibleState.Expanded)
  const row = (_, index) => ({
    label: `Fixed row ${index}`,
    description: 'needs review · sample · 1d',
    iconPath: new vscode.ThemeIcon('git-pull-request', new vscode.ThemeColor('charts.green')),
    resourceUri: vscode.Uri.parse('fixed-row:/'),
    contextValue: ';patch;open;turn;checkout;status;merge;triage;spam;',
    collapsibleState: vscode.TreeItemCollapsibleState.Collapsed,
  })
  vscode.window.registerTreeDataProvider('radicle.patches', {
    getChildren: (parent) => (parent ? Array.from({ length: 100 }, row) : [group]),
    getTreeItem: (item) => item,
  })
}

const methods = {
  command: (...args) => vscode.commands.executeCommand(...args).then(() => null),
  /** Opens the view, and gives the moment at which the editor called `activate`, or what stands in for it. */
  activate: async (withFixedRows) => {
    const extension = vscode.extensions.getExtension('radicle-patches.radicle-patches')
    const load = Module._load
    let at
    Module._load = (path, ...rest) => {
      const loaded = load(path, ...rest)
      if (!path.startsWith(extension.extensionPath)) return loaded
      Module._load = load
      const activate = withFixedRows ? showFixedRows : loaded.activate
      return { ...loaded, activate: (context) => ((at = Date.now()), activate(context)) }
    }
    await Promise.all([
      extension.activate(),
      vscode.commands.executeCommand('workbench.view.extension.radicle-patches'),
    ])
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

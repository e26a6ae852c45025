// Prints the commands that the bundle registers. The real editor lists a manifest's commands whether or not they are.
const Module = require('node:module')
const { readFileSync } = require('node:fs')

const anything = new Proxy(function () {}, {
  get: (_, key) => (key === Symbol.toPrimitive ? () => '' : key === 'then' ? undefined : anything),
  set: () => true,
  apply: () => anything,
  construct: () => anything,
})
const anythingBut = (own) => new Proxy(own, { get: (_, key) => (key in own ? own[key] : anything) })

const exported = readFileSync(require.resolve('@types/vscode/index.d.ts'), 'utf8').matchAll(
  /^\t(?:export )?(?:class|enum|namespace) (\w+)/gm,
)
const vscode = {
  ...Object.fromEntries([...exported].map(([, name]) => [name, anything])),
  commands: anythingBut({ registerCommand: (id) => console.log(id) }),
  extensions: { all: [] },
  window: anythingBut({ activeTextEditor: undefined }),
  workspace: anythingBut({ workspaceFolders: [], textDocuments: [] }),
}
const load = Module._load
Module._load = (name, ...rest) => (name === 'vscode' ? vscode : load(name, ...rest))
require('../../dist/extension.cjs').activate(anythingBut({ globalStorageUri: { fsPath: process.argv[2] } }))
process.exit()

import { expect, test } from 'vitest'
import { commandSections } from '../../src/app/commands/all'
import { appHandlers } from '../../src/app/handlers/all'
import { newSandbox, startHost } from '../support/host'

// Records and handlers are merged by name, where a second would silently take the first one's place. That the editor
// is given one handler for each record, those of the features among them, is shown in e2e/package.spec.ts.

const repeated = (names) => names.filter((name, index) => names.indexOf(name) !== index)

test('no command has two records', () => {
  expect(repeated(Object.values(commandSections).flatMap(Object.keys))).toEqual([])
})

test('no command has two of the app’s handlers', () => {
  const sandbox = newSandbox()
  const { app } = startHost(sandbox, sandbox.env, [])
  const all = Object.values(import.meta.glob('../../src/app/handlers/*.ts', { eager: true }))
    .flatMap(Object.entries)
    .filter(([name, make]) => name.endsWith('Handlers') && make !== appHandlers)
    .flatMap(([, make]) => Object.entries(make(app)))
  // One group can hold another, so a handler may be met twice. It is told from a second one by what it says it does.
  const names = [...new Map(all.map(([name, { what }]) => [`${name} ${what}`, name])).values()]
  expect(repeated(names), 'handled twice').toEqual([])
  expect(names).toEqual(expect.arrayContaining(Object.keys(appHandlers(app))))
})

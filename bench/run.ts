import { globSync, statSync } from 'node:fs'
import { cpus } from 'node:os'
import { Sandbox } from '../sandbox/sandbox.ts'
import { buildPrograms } from '../sandbox/toolchain/programs.ts'
import { provideWithEditor } from '../scripts/provide.ts'
import { row, table } from './figures.ts'
import { measureTenfold } from './growth.ts'
import { measureHistory, measureJudging } from './history.ts'
import { measureLanding } from './landing.ts'
import { measureList, measureScale } from './list.ts'
import { measureBusyPage, measureGrowth } from './page.ts'
import { measureSearch } from './search.ts'
import { measureStorage } from './storage.ts'
import { isLoaded } from './window.ts'

const parts = {
  500: (sandbox) => measureList(sandbox, 500),
  5000: (sandbox) => measureList(sandbox, 5000),
  20000: measureScale,
  search: measureSearch,
  storage: measureStorage,
  tenfold: measureTenfold,
  history: measureHistory,
  judging: measureJudging,
  landing: measureLanding,
  page: measureBusyPage,
  heap: measureGrowth,
}

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)
const unknown = asked.filter((name) => !Object.hasOwn(parts, name))
if (unknown.length > 0) {
  console.error(`There is no part ${unknown.join(' or ')}. The parts are: ${Object.keys(parts).join(' ')}`)
  process.exit(1)
}

// These two are timed. The sandbox's PATH puts a release build before a quick one.
await provideWithEditor(['rad', 'rad-job'], { release: true })
await buildPrograms(['git-remote-rad'])

console.log(`${cpus().length} × ${cpus()[0].model}${isLoaded ? ', busy with other work: the times are rough' : ''}`)
for (const name of asked) {
  const [sandbox, started] = [new Sandbox(), Date.now()]
  const stop = () => sandbox.close().then(() => process.exit(1))
  process.once('SIGINT', stop)
  try {
    await parts[name](sandbox)
  } catch (error) {
    console.error(`\nThe part ${name} failed.`, error)
    process.exitCode = 1
  }
  process.off('SIGINT', stop)
  await sandbox.close()
  console.error(`(${name}: ${Math.round((Date.now() - started) / 1000)} s)`)
}
table('Bundles')
const kilobytes = (files) => files.reduce((sum, file) => sum + statSync(file).size, 0) / 1000
row('The host’s first script', kilobytes(['dist/extension.cjs']), undefined, ' kB')
row('The host’s scripts for logs, Markdown and YAML', kilobytes(globSync('dist/*.lazy.cjs')), undefined, ' kB')
row('The page’s first script', kilobytes(['dist/page/page.js']), undefined, ' kB')

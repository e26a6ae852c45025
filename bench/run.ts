import { statSync } from 'node:fs'
import { cpus } from 'node:os'
import { Sandbox } from '../sandbox/sandbox.ts'
import { provideWithEditor } from '../scripts/provide.ts'
import { measureBusyPage, measureGrowth, measureSize } from './measures.ts'

// The sandbox's PATH puts a release build before a quick one.
await provideWithEditor(['rad', 'git-remote-rad', 'rad-job'], { release: true })

const asked = (part) => process.argv.length === 2 || process.argv.includes(part)
console.log(`${cpus().length} × ${cpus()[0].model}\n\n| Measure | Result | Target |\n|---|---|---|`)
const row = (measure, value, target, unit = '', note = '') =>
  console.log(
    `| ${measure} | ${Number(value.toFixed(value < 10 ? 2 : 0))}${unit}${note && ` (${note})`} | ${target === undefined ? '' : `${target}${unit}${value > target ? ', missed' : ''}`} |`,
  )

async function inSandbox(measure, ...args) {
  const sandbox = new Sandbox()
  const stop = () => sandbox.close().then(() => process.exit(1))
  process.once('SIGINT', stop)
  return measure(sandbox, ...args).finally(() => (process.off('SIGINT', stop), sandbox.close()))
}

const targets = {
  500: { load: 0.4, rows: 0.4, write: 0.4, heap: 20 },
  5000: { load: 0.3, rows: 0.1, write: 0.08, heap: 100 },
}
const sizes = {}
for (const [count, target] of Object.entries(targets).filter(([size]) => asked(size))) {
  const found = (sizes[count] = await inSandbox(measureSize, Number(count)))
  const ratio = (measure, ms, most?) =>
    row(`${count}: ${measure}`, ms / found.baseline, most, ' ×', `${Math.round(ms)} ms`)
  row(`${count}: baseline`, found.baseline, undefined, ' ms')
  ratio('all patches, and CI of the open ones', found.loadMs, target.load)
  ratio('first rows on screen', found.firstRowsMs, target.rows)
  ratio('all rows on screen, with their CI', found.wholeMs)
  ratio('an outside write, until its row changes', found.writeMs, target.write)
  row(`${count}: longest block of the extension host`, found.blockMs, 50, ' ms')
  row(`${count}: longest block on opening Archived`, found.archivedBlockMs, 50, ' ms')
  row(`${count}: heap added`, found.heapMb, target.heap, ' MB')
  row(
    `${count}: processes for one change`,
    found.writeProcesses,
    count === '500' ? undefined : sizes[500]?.writeProcesses,
  )
  row(`${count}: processes in 30 idle seconds`, found.idleProcesses, 0)
}
if (sizes[500] && sizes[5000]) row('Ten times the patches cost', sizes[5000].loadMs / sizes[500].loadMs, 12, ' ×')

if (asked('page')) {
  const { empty, full, watchers } = await inSandbox(measureBusyPage)
  const against = (name) => `${(full[name] / empty[name]).toFixed(1)} × an empty page`
  row('A page with 1,000 comments and 50 revisions opens', full.openMs, 1000, ' ms', against('openMs'))
  row('A key typed on it is drawn', full.keyMs, undefined, ' ms', against('keyMs'))
  row('File watchers with 300 peers', watchers)
}
if (asked('heap')) {
  const { updatesMb, pagesMb } = await inSandbox(measureGrowth)
  row('Heap growth over 1,000 updates', updatesMb, undefined, ' MB')
  row('Heap growth over 100 pages opened and closed', pagesMb, undefined, ' MB')
}
row('Host bundle', statSync('dist/extension.cjs').size / 1000, 400, ' kB')
row('The page’s first script', statSync('dist/page/page.js').size / 1000, 400, ' kB')

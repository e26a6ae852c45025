// Sample data: a tiny library, and the changes that the demo's patches make to it.

export const parser = `const units = { s: 1000, m: 60_000, h: 3_600_000 }

/** Turns text such as "90s" or "1h30m" into milliseconds. */
export function parseDuration(text) {
  let total = 0
  for (const [, amount, unit] of text.matchAll(/(\\d+)([a-z]+)/g)) {
    total += Number(amount) * units[unit]
  }
  return total
}
`

export const tests = `import assert from 'node:assert/strict'
import test from 'node:test'
import { parseDuration } from '../src/parse.mjs'

test('reads one unit', () => {
  assert.equal(parseDuration('90s'), 90_000)
})

test('adds several units', () => {
  assert.equal(parseDuration('1h30m'), 5_400_000)
})
`

export const readme = `# timespan

Sample data for the Radicle Patches demo: a tiny library that reads durations.
`

export const testCommand = 'node --test'

export const projectFiles = {
  'README.md': readme,
  'ci.sh': 'node --test --test-reporter=spec > log\nstatus=$?\nsed "s#file://$PWD/##" log\nexit $status\n',
  'src/parse.mjs': `// TODO: accept a space between the parts\n${parser}`,
  'test/parse.test.mjs': tests,
}

export const strictParser = projectFiles['src/parse.mjs'].replace(
  '    total +=',
  '    if (!(unit in units)) throw new Error(`Unknown unit: ${unit}`)\n    total +=',
)

export const strictTests = `${tests}
test('refuses an unknown unit', () => {
  assert.throws(() => parseDuration('3x'), /Unknown unit/)
})
`

/** With `gap` allowed between a number and its unit. */
export const parserMatching = (gap: string) => projectFiles['src/parse.mjs'].replace(')([a-z]', `)${gap}([a-z]`)

export const lenientParser = `import { parseDuration } from './parse.mjs'

export const parseLeniently = (text) => parseDuration(text.toLowerCase())
`

export const lenientTests = `import assert from 'node:assert/strict'
import test from 'node:test'
import { parseLeniently } from '../src/lenient.mjs'

test('reads a space and capitals', () => {
  assert.equal(parseLeniently('90 S'), 90_000)
})
`

export const formatter = `/** Turns milliseconds into text such as "1h30m". */
export function formatDuration(ms) {
  const hours = Math.round(ms / 3_600_000)
  const minutes = Math.round((ms % 3_600_000) / 60_000)
  return \`\${hours}h\${minutes}m\`
}
`

export const formatterTests = `import assert from 'node:assert/strict'
import test from 'node:test'
import { formatDuration } from '../src/format.mjs'

test('writes hours and minutes', () => {
  assert.equal(formatDuration(5_400_000), '1h30m')
})
`

export const usage = `${readme}
    parseDuration('1h30m')
`

/** Written at the place where `usage` was added meanwhile. */
export const unitsTable = `${readme}
| Unit | Means   |
| ---- | ------- |
| s    | seconds |
| m    | minutes |
| h    | hours   |
`

export const withDays = projectFiles['src/parse.mjs'].replace('3_600_000 }', '3_600_000, d: 86_400_000 }')
export const withWeeks = withDays.replace('86_400_000 }', '86_400_000, w: 604_800_000 }')

export const testOf = (name: string, text: string, expected: string) => `import assert from 'node:assert/strict'
import test from 'node:test'
import { parseDuration } from '../src/parse.mjs'

test('${name}', () => {
  assert.equal(parseDuration('${text}'), ${expected})
})
`

export const soakTest = `node --test --test-reporter=spec || exit 1
for round in $(seq 1 60); do
  echo "soak round $round of 60"
  sleep 3
done
`

const clock = `/** Writes 7 as "07". */
export const pad = (number) => String(number).padStart(2, '0')

export const clockTime = (hours, minutes) => \`\${pad(hours)}:\${pad(minutes)}\`
`

const countdown = `// For timers, which show minutes and seconds.
import { pad } from './clock.mjs'

export const countdown = (seconds) => \`\${pad(Math.floor(seconds / 60))}:\${pad(seconds % 60)}\`
`

const countdownTests = `import assert from 'node:assert/strict'
import test from 'node:test'
import { countdown } from '../src/countdown.mjs'

test('writes minutes and seconds', () => {
  assert.equal(countdown(65), '01:05')
})
`

/** Two changes to `base` that each pass and do not conflict, but fail together: one renames what the other calls. */
export const clashing = {
  base: { 'src/clock.mjs': clock },
  rename: { title: 'Rename pad to twoDigits', files: { 'src/clock.mjs': clock.replace(/\bpad\b/g, 'twoDigits') } },
  caller: {
    title: 'Add a countdown for timers',
    files: { 'src/countdown.mjs': countdown, 'test/countdown.test.mjs': countdownTests },
  },
}

import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { expect, test } from 'vitest'
import { errorForms } from '../../src/logs/error-forms'
import { mentionsIn, SourcePaths } from '../../src/logs/source-paths'
import { read } from './read'

// Each sample is all that the real tool printed, with the build's folder renamed to /ci/work.
const folder = join(import.meta.dirname, 'samples')
const sample = (name) => readFileSync(join(folder, `${name}.txt`), 'utf8')
const java = 'src/main/java/sample/Week.java'
const paths = [
  ...'lib.rs a.ts a.js a.mjs b.cjs week.mjs a.test.js a.c a_test.cc a.pl a.rb b.rb a.php b.php a.py test_a.py'
    .split(' ')
    .map((name) => `src/${name}`),
  ...['node/week.mjs', 'Makefile', 'CMakeLists.txt', 'ci.sh', 'week/week.go', 'week/week_test.go', java],
]
const problemsIn = async (log) =>
  (await read(log, { paths })).problems.map(
    ({ severity, path, line, column, message }) =>
      `${severity} ${path}:${line}${column ? `:${column}` : ''} ${message}`,
  )

const expected = {
  'cargo-build': ['warning src/lib.rs:1:5 unused import', 'error src/lib.rs:4:5 mismatched types [E0308]'],
  'cargo-short': ['warning src/lib.rs:1:5 unused import', 'error src/lib.rs:4:5 mismatched types'],
  'cargo-clippy': ['error src/lib.rs:2:5 unneeded `return`'],
  'cargo-test': ['error src/lib.rs:7:5 assertion `left == right` failed'],
  'cargo-backtrace': ['error src/lib.rs:2:13 overflow when subtracting durations'],
  'cargo-fmt': ['error src/lib.rs:4 Not formatted'],
  tsc: ['error src/a.ts:3:7 TS2322: Type'],
  'tsc-pretty': ['error src/a.ts:3:7 TS2322: Type'],
  eslint: ["warning src/a.js:1:7 'unused' is assigned", "error src/a.js:2:1 'missing' is not defined no-undef"],
  node: ['error src/a.mjs:2 TypeError: Cannot read'],
  'node-syntax': ['error src/b.cjs:2 SyntaxError'],
  'node-test': ['error src/week.mjs:4:10 AssertionError'],
  'node-tap': ['error node/week.mjs:6:1 6 == 7'],
  vitest: ['error src/a.test.js:2:13 AssertionError: expected 6 to be 7'],
  'vitest-annotations': ['error src/a.test.js:2:13 AssertionError: expected 6 to be 7'],
  gcc: ['error src/a.c:3:10 ‘days’ undeclared', 'warning src/a.c:2:7 unused variable'],
  ld: ['error src/a.c:3 undefined reference'],
  'c-assert': ['error src/a.c:3 Assertion'],
  cmake: ['error CMakeLists.txt:3 Unknown CMake command'],
  gtest: ['error src/a_test.cc:3 Expected equality'],
  'go-build': ['error week/week.go:4:9 cannot use'],
  'go-test': ['error week/week_test.go:6 got 6 days', 'error week/week.go:4 panic: runtime error'],
  python: ['error src/a.py:2 ValueError'],
  pytest: ['error src/test_a.py:2 assert 6 == 7'],
  ruff: ['error src/a.py:1:8 F401'],
  flake8: ['error src/a.py:1:1 F401'],
  mypy: ['error src/a.py:3 Incompatible types'],
  javac: [`error ${java}:4 incompatible types`],
  maven: [`error ${java}:4:14 incompatible types`],
  java: [`error ${java}:5 Exception in thread "main" java.lang.NumberFormatException`],
  shellcheck: ["warning ci.sh:2 Use 'cd"],
  bash: ['error ci.sh:2 missing-tool: command not found'],
  dash: ['error ci.sh:2 missing-tool: not found'],
  ruby: ['error src/a.rb:2 invalid value for Integer()'],
  'ruby-frames': ['error src/b.rb:2 Unmatched quote'],
  php: ['error src/a.php:3 Uncaught Exception: no days'],
  'php-lint': ['error src/b.php:2 syntax error'],
  perl: ['error src/a.pl:2 no days'],
}
const names = readdirSync(folder).map((file) => file.replace('.txt', ''))

test.each(names)('the output of %s gives its problems and no others', async (name) => {
  expect(await problemsIn(sample(name))).toEqual(expected[name].map((start) => expect.stringContaining(start)))
})

test.each(errorForms)(
  'the form of $printedBy matches a line that the tool printed',
  async ({ sample: line, pattern }) => {
    const printed = stripVTControlCharacters(names.map(sample).join('\n'))
    expect(line).toMatch(pattern)
    expect(printed).toContain(line)
  },
)

test.each([
  ...['2026-01-02T03:04:05.678Z ', '#12 3.45 ', '[03:04:05] ', '03:04:05 '],
  ...['sample-0.1> ', '       > ', 'web-1  | ', '@scope/web:build: ', 'packages/web build: ', '[lint] '],
])('%j before each line hides nothing', async (stamp) => {
  const log = ['cargo-build', 'cargo-test', 'tsc', 'gcc', 'eslint', 'python'].map(sample).join('\n')
  expect(await problemsIn(log.replace(/^/gm, stamp))).toEqual(await problemsIn(log))
})

test.each([
  ['a passing Go test’s log line', '=== RUN   TestWeek\n    week_test.go:6: fine\n--- PASS: TestWeek (0.00s)\n'],
  ['a note of rustc', 'note: defined here\n --> src/lib.rs:1:1\n'],
  ['a mere mention', 'waiting at src/a.ts:2\n'],
  ['an error in a dependency', 'error: no\n --> /ci/.cargo/registry/src/index/dep-1.0.0/src/lib.rs:4:5\n'],
  ['a file that the commit lacks', '/etc/passwd:1:1: error: no\n'],
])('%s is no problem', async (_, log) => {
  expect(await problemsIn(log)).toEqual([])
})

test('an error in the form of tsc is a link to its line and column', async () => {
  const { links } = await read(sample('tsc'), { paths })
  expect(links).toEqual([{ row: 0, start: 0, end: 12, path: 'src/a.ts', line: 3, column: 7 }])
})

test('a problem whose line names no file is a link too', async () => {
  expect((await read(sample('eslint'), { paths })).links).toMatchObject([
    { row: 2, line: 1 },
    { row: 3, line: 2 },
  ])
})

test('the first error is where its report begins, past any warning', async () => {
  const { text, firstErrorRow } = await read(sample('cargo-build'), { paths })
  expect(text.split('\n')[firstErrorRow]).toBe('error[E0308]: mismatched types')
})

test('an error that names no file is still the first error', async () => {
  expect((await read('0 errors\nfatal: could not read\n')).firstErrorRow).toBe(1)
})

test.each([
  ['/builds/group/project/src/a.ts', 'src/a.ts'],
  ['C:\\ci\\work\\src\\a.ts', 'src/a.ts'],
  ['../src/a.ts', 'src/a.ts'],
  ['file:///ci/my%20docs/b.ts', 'my docs/b.ts'],
  ['/ci/crates/one/src/lib.rs', 'crates/one/src/lib.rs'],
  ['src/only.rs', 'crates/one/src/only.rs'],
  ['src/lib.rs', undefined],
  ['/ci/node_modules/dep/src/a.ts', undefined],
])('the printed path %s means %s', (printed, path) => {
  const files = [
    'src/a.ts',
    'a.ts',
    'my docs/b.ts',
    'crates/one/src/lib.rs',
    'crates/two/src/lib.rs',
    'crates/one/src/only.rs',
  ]
  expect(new SourcePaths(files).resolve(printed)).toBe(path)
})

test('file:line is linked only where the commit has the file', () => {
  const sources = new SourcePaths(['src/a.ts'])
  const found = mentionsIn('at /ci/work/src/a.ts:12:3 and ../../etc/passwd:1', (path) => sources.resolve(path))
  expect(found).toEqual([{ start: 3, end: 25, path: 'src/a.ts', line: 12, column: 3 }])
})

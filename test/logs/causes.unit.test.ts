import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { read } from './read'

// Each file in `runs` is what the real tool printed, with the build's folder renamed. Native logs lack their style sheet.
const run = (name) => readFileSync(join(import.meta.dirname, 'runs', `${name}.txt`), 'utf8')
const sample = (name) => readFileSync(join(import.meta.dirname, 'samples', `${name}.txt`), 'utf8')

const paths = [
  ...['', 'packages/web/', 'packages/api/'].flatMap((folder) => [`${folder}package.json`, `${folder}src/index.ts`]),
  ...['src/a.c', 'c/lib/src/a.c', 'c/Makefile', 'c/lib/Makefile', 'a_test.go', 'go/day/a_test.go', 'go/week/a_test.go'],
  ...['src/a.test.js', 'src/b.test.js', 'mocha/a.spec.js', 'node/week.mjs', 'py/test_a.py', 'src/lib.rs', 'lib.rs'],
  ...['src/a.py', 'src/test_a.py', 'src/a.ts', 'week/week.go', 'web/Week.cs', 'Week.cs', 'src/only-root.ts'],
]
const placeOf = ({ path, line }) => `${path}:${line}`

async function found(log, options = {}) {
  const view = await read(log, { paths, type: '', ...options })
  const of = (wanted) => view.problems.filter(({ severity }) => severity === wanted).map(placeOf)
  const lines = view.text.split('\n')
  const linked = view.links.map(({ row, start, end }) => lines[row].slice(start, end))
  return { ...view, linked, errors: of('error'), warnings: of('warning'), opensAt: lines[view.firstErrorRow] }
}

const tsc = (path = 'src/index.ts') => `${path}(3,7): error TS2322: Wrong\n`

describe('a log of radicle-native-ci', () => {
  test('opens at the failed test, and not at a panic that git show quotes', async () => {
    const { errors, opensAt, links } = await found(run('native-failed'))
    expect(opensAt).toContain("thread 'week'")
    expect(errors).toEqual(['src/lib.rs:3'])
    expect(links.map(placeOf)).not.toContain('src/lib.rs:2')
  })

  test('has no problem and no first error when it passed', async () => {
    expect(await found(run('native-passed'))).toMatchObject({ problems: [], firstErrorRow: undefined })
  })

  test('is not silenced by a failed step that prints what a heading would', async () => {
    const log = run('native-failed').replace('running 1 test', 'Command arguments:\nExit code: 0')
    expect((await found(log)).errors).toEqual(['src/lib.rs:3'])
  })

  test('does not take its checkout, which is named src, for the commit’s src', async () => {
    const root = /In directory: <CODE>([^<]*src)</.exec(run('native-failed'))[1]
    const log = run('native-failed').replace('panicked at src&#x2F;lib.rs:3', `panicked at ${root}/lib.rs:3`)
    expect((await found(log)).errors).toEqual(['lib.rs:3'])
  })
})

describe('a path is read from the folder that its tool was in', () => {
  test.each(['pnpm', 'pnpm-filter', 'npm-workspaces', 'yarn', 'turbo'])('as %s tells it', async (name) => {
    const { errors, links } = await found(run(name))
    expect(errors).toEqual(['packages/web/src/index.ts:3'])
    expect(links.map(placeOf)).toEqual(errors)
  })

  test.each(['npm-workspaces', 'yarn', 'turbo'])(
    'as %s tells it, of a package not named as its folder',
    async (name) => {
      const log = run(name).replaceAll('@shop/web', '@shop/storefront')
      expect((await found(log)).errors).toEqual(['packages/web/src/index.ts:3'])
    },
  )

  test('as make tells it', async () => {
    expect((await found(run('make'))).errors).toEqual(['c/lib/src/a.c:3'])
  })

  test.each([
    ['cd', `+ cd packages/web\n+ npx tsc\n${tsc()}`, 'packages/web/'],
    ['cd twice', `+ cd packages/api\n+ cd ../web\n+ npx tsc\n${tsc()}`, 'packages/web/'],
    ['cd in two subshells', `+ cd packages/api\n+ npx tsc\n+ cd packages/web\n+ npx tsc\n${tsc()}`, 'packages/web/'],
    ['cd and back', `+ cd packages/web\n+ cd ../..\n+ npx tsc\n${tsc()}`, ''],
    ['pushd and popd', `+ pushd packages/web\n+ popd\n+ npx tsc\n${tsc()}`, ''],
    ['a flag', `+ npm --prefix packages/web test\n${tsc()}`, 'packages/web/'],
    ['a flag of the command before', `+ npm --prefix packages/web test\n+ npx tsc\n${tsc()}`, ''],
    ['a GitHub step', `##[group]Run cd packages/web && tsc\n##[endgroup]\n${tsc()}`, 'packages/web/'],
    [
      'the next GitHub step',
      `##[group]Run cd packages/web\n##[endgroup]\n##[group]Run tsc\n##[endgroup]\n${tsc()}`,
      '',
    ],
    [
      'a folder that make has left',
      `make: Entering directory '/ci/packages/web'\nmake: Leaving directory '/ci/packages/web'\n${tsc()}`,
      '',
    ],
    ['Lerna’s label', `@shop/web: ${tsc()}`, 'packages/web/'],
    ['concurrently’s label', `[web] ${tsc()}`, 'packages/web/'],
    ['the root package’s script', `> shop@1.0.0 build\n> tsc\n\n${tsc()}`, ''],
    ['a path that climbs', `packages/web build: ${tsc('../api/src/index.ts')}`, 'packages/api/'],
  ])('after %s', async (_, log, folder) => {
    expect((await found(log)).errors).toEqual([`${folder}src/index.ts:3`])
  })

  test('as MSBuild’s project tells it', async () => {
    const log = '2>Week.cs(3,7): error CS0029: Wrong [C:\\ci\\web\\web.csproj]\n'
    expect((await found(log)).errors).toEqual(['web/Week.cs:3'])
  })

  test.each([
    ['the package lacks the file', `packages/web build: ${tsc('src/only-root.ts')}`],
    ['the package is not known', `@shop/storefront:build: ${tsc()}`],
    ['the file is generated', tsc('/ci/work/packages/web/dist/src/index.ts')],
    [
      'two makes ran side by side',
      `make[1]: Entering directory '/ci/packages/web'\nmake[1]: Entering directory '/ci/packages/api'\n${tsc()}`,
    ],
  ])('and has no link where %s', async (_, log) => {
    expect(await found(log)).toMatchObject({ problems: [], links: [], opensAt: expect.stringContaining('TS2322') })
  })
})

describe('what a passing test prints is passed over', () => {
  test.each([
    ['jest', 'src/b.test.js:2', '● week'],
    ['vitest-logging', 'src/b.test.js:2', 'AssertionError'],
    ['mocha', 'mocha/a.spec.js:6', 'AssertionError'],
    ['node-test-logging', 'node/week.mjs:7', 'AssertionError'],
    ['pytest-logging', 'py/test_a.py:7', 'AssertionError'],
    ['unittest', 'py/test_a.py:7', 'test_b_week'],
    ['cargo-nocapture', 'src/lib.rs:5', "thread 'b_week'"],
    ['go-packages', 'go/week/a_test.go:4', 'got 6 days'],
  ])('under %s', async (name, place, opening) => {
    for (const prefix of ['', '#12 3.45 ', 'ci-1  | ']) {
      const { problems, opensAt } = await found(run(name).replace(/^/gm, prefix))
      expect([...new Set(problems.map(placeOf))], prefix).toEqual([place])
      expect(problems[0].severity).toBe('error')
      expect(opensAt).toContain(opening)
    }
  })

  test('when Rust’s tests run side by side', async () => {
    const log = `running 2 tests
thread 'a' panicked at src/lib.rs:3:1:\nas expected
thread 'b' panicked at src/lib.rs:5:1:\nwrong
test a - should panic ... ok\ntest b ... FAILED\n`
    expect((await found(log)).errors).toEqual(['src/lib.rs:5'])
  })

  test('when the failure names no place', async () => {
    const log = run('mocha').replace(/.*spec\.js:6.*\n/, '')
    expect(await found(log)).toMatchObject({ problems: [], opensAt: '  1 failing' })
  })

  test('but a diff’s `+ true` is no command that excuses a failure, or leaves its folder', async () => {
    const failure = (line) => run('vitest-logging').replace('+ 6', '+ true').replace('js:2:13', `js:${line}:13`)
    const log = (failure(2) + failure(9)).replaceAll(/(v\S+ \/ci\/work)/g, '$1/web')
    const { errors } = await found(log, { paths: ['src/b.test.js', 'web/src/b.test.js'] })
    expect(errors).toEqual(['web/src/b.test.js:2', 'web/src/b.test.js:9'])
  })

  test('but a failure is kept when a passing file follows it', async () => {
    expect((await found(`${run('jest')}PASS src/c.test.js\n  ✓ fine\n`)).errors).toEqual(['src/b.test.js:2'])
  })

  test('but a package that does not build is kept when another passes', async () => {
    const log = `${sample('go-build')}=== RUN   TestDay\n--- PASS: TestDay (0.00s)\nok  \texample.com/day\t0.1s\n`
    expect((await found(log)).errors).toEqual(['week/week.go:4'])
  })
})

describe('what a passing step prints comes after the failure', () => {
  const [lint, tests] = [sample('flake8'), sample('pytest')]

  test.each([
    ['set -x', `+ flake8 --exit-zero\n${lint}+ pytest\n${tests}`],
    ['|| true', `+ tsc\n${tsc('src/a.py').replace('3,7', '1,1')}+ true\n+ pytest\n${tests}`],
    ['GitHub', `##[group]Run flake8\n##[endgroup]\n${lint}##[group]Run pytest\n##[endgroup]\n${tests}`],
    ['GitLab', `$ flake8\n${lint}$ pytest\n${tests}ERROR: Job failed: exit code 1\n`],
    ['npm', `> a@1.0.0 lint\n${lint}> a@1.0.0 test\n${tests}`],
    ['Travis', `${lint}The command "flake8" exited with 0.\n${tests}`],
  ])('and counts as a warning, where %s marks the steps', async (_, log) => {
    const { errors, warnings, opensAt } = await found(log)
    expect(errors).toEqual(['src/test_a.py:2'])
    expect(warnings).toEqual(['src/a.py:1'])
    expect(opensAt).toContain('assert 6 == 7')
  })

  test('where nothing marks the steps', async () => {
    expect((await found(lint + tests)).errors).toEqual(['src/test_a.py:2', 'src/a.py:1'])
  })

  test('however many warnings there are', async () => {
    const many = Array.from({ length: 600 }, (_, line) => `src/a.py:${line + 1}:1: E501 line too long\n`).join('')
    expect((await found(many + tests)).errors[0]).toBe('src/test_a.py:2')
  })

  test('when the failure names no place', async () => {
    const log = `+ flake8 --exit-zero\n${lint}+ git push\nfatal: no remote\n`
    expect(await found(log)).toMatchObject({ errors: [], opensAt: 'fatal: no remote' })
  })

  test.each([
    ['a job’s last words', '::group::Cleaning up\nERROR: No files to upload\n::endgroup::\nERROR: Job failed\n'],
    ['a script’s complaint', '+ echo error: no\nerror: no\n+ exit 1\n'],
  ])('but the failure is not hidden by %s', async (_, after) => {
    expect((await found(`+ go build\n${sample('go-build')}${after}`)).errors).toEqual(['week/week.go:4'])
  })

  test('but the first of two failed steps is the cause', async () => {
    const log = `+ make\n${sample('go-build')}make: *** [all] Error 1\n+ pytest\n${tests}`
    expect((await found(log)).errors).toEqual(['week/week.go:4', 'src/test_a.py:2'])
  })
})

describe('a path with brackets', () => {
  test.each([
    'app/(shop)/cart/page.tsx',
    '(app)/page.tsx',
    'app/[id]/[[...rest]]/page.tsx',
    'app/@modal/(..)photo/(1)/page.tsx',
    'routes/$id/{-$lang}/+page.tsx',
  ])('%s is a link and a problem', async (path) => {
    const options = { paths: [path, 'page.tsx', 'cart/page.tsx'] }
    for (const log of [tsc(path), `${path}:3:7 - error TS2322: Wrong\n`, `Error: no\n    at f (/ci/${path}:3:7)\n`]) {
      const { errors, links, linked } = await found(log, options)
      expect(errors).toEqual([`${path}:3`])
      expect(links.map(placeOf)).toEqual([`${path}:3`])
      expect(linked[0]).toContain(path)
    }
  })

  test.each([
    ['main(src/a.ts:3)', 'src/a.ts:3'],
    ['[src/a.ts:3:7]', 'src/a.ts:3:7'],
    ['[ERROR]src/a.ts:3', 'src/a.ts:3'],
    ['at (file:///ci/src/a.ts:3)', 'file:///ci/src/a.ts:3'],
    ['at (C:\\ci\\src\\a.ts:3)', 'C:\\ci\\src\\a.ts:3'],
  ])('is told from the brackets around a path in %s', async (log, text) => {
    expect((await found(log)).linked).toEqual([text])
  })
})

describe('what CI systems put before a line', () => {
  test.each([
    '##[error]',
    '2026-01-02T03:04:05.6780000Z ##[error]',
    'build\tRun tsc\t2026-01-02T03:04:05.6780000Z ',
    '::error::',
    '##vso[task.logissue type=error]',
    '2026-01-02T03:04:05.678901Z 01E ',
    '2026-01-02T03:04:05.678901Z 00O+',
    '2026-01-02T03:04:05.678Z #12 3.45 ',
    '2>',
    '    12:3>',
    '[03:04:05]W: [Step 1/2] ',
    '[build:L12:3s] ',
    '\x1b_bk;t=1\x07',
  ])('%j hides no problem', async (prefix) => {
    const { errors, linked } = await found(prefix + tsc('src/a.ts'))
    expect(errors).toEqual(['src/a.ts:3'])
    expect(linked).toEqual(['src/a.ts(3,7'])
  })

  test('a mark can make it a warning', async () => {
    expect((await found(`##[warning]${sample('flake8')}`)).warnings).toEqual(['src/a.py:1'])
  })

  test('the lines of two tasks may be mixed', async () => {
    const log = sample('cargo-build').replace(/^.*\n/gm, (line) => `a-1  | ${line}b-1  | \n`)
    expect(await found(log)).toMatchObject({ errors: ['src/lib.rs:4'], opensAt: expect.stringContaining('E0308') })
  })

  test.each([
    ['Buildkite’s times', '\x1b_bk;t=1\x07one\n\x1b_bk;t=2\x07two\n'],
    ['other control strings that end in a bell', '\x1bPa\x07one\n\x1b^b\x07two\n'],
    ['one that ends properly', '\x1b_a\x1b\\one\ntwo\n'],
    ['one that was cut off', 'one\x1b]0;title\ntwo\n'],
  ])('%s swallow no text, however the log arrives', async (_, log) => {
    for (const pieceBytes of [1, Infinity]) expect((await found(log, { pieceBytes })).text).toBe('one\ntwo\n')
  })
})

import type { Parts } from './prefixes'

/** What a line says about the steps and the tests around it. */
export interface Sign {
  type: keyof typeof forms
  /** The task that it is about, where tasks' lines are mixed. */
  label: string | undefined
  /** A Rust test's name. */
  test: string | undefined
  /** For `logged`: the first line that is no longer part of it. */
  until: RegExp | undefined
}

const anyOf = (...forms: RegExp[]) => new RegExp(forms.map(({ source }) => source).join('|'))

/** Output that a test runner presents as what tests logged, or as that of tests which passed, and where it ends. */
const logged: readonly (readonly [start: RegExp, until: RegExp])[] = [
  [/^ {2}(?:● Console|console\.\w+)$/, /^\S|^ {2}● /],
  [/^std(?:out|err) \| \S/, /^$/],
  [/^=+ (?:PASSES|XFAILURES|warnings summary) =+$/, /^={3}/],
  [/^successes:$/, /^(?:failures:|test result:)/],
]

/** The first that matches decides. */
const forms = {
  /** The command before it may have failed, and the script goes on. */
  tolerated: /^\++ (?:true|:)$/,
  command: anyOf(
    // Commands that only speak of another's failure belong to it.
    /^(?:\++|\$) (?!(?:echo|printf|exit|cat|tail|kill|rm)\b)(?:[a-z./[]|[A-Z_]+=)/,
    /^> (?:@[\w.-]+\/)?[\w.-]+@\S* \S|^> nx run |^> Task :/,
  ),
  section: /^(?:~~~ |#\d+ \[.*\] [A-Z]+ )/,
  stepPassed: /^The command ".*" exited with 0\.$|^Done in [\d.]+s\.$|^Done$|^#\d+ DONE /,
  stepFailed: anyOf(
    /^g?make(?:\[\d+\])?: \*\*\* |^ninja: build stopped|^npm (?:error|ERR!) |^error: (?:could not compile|test failed)/,
    /^Process completed with exit code|exited with (?:code )?'?[1-9]|^error Command failed|^Failed$|^#\d+ ERROR/,
    /^ ?ELIFECYCLE |^(?:\[INFO\] )?BUILD FAIL|^ERROR: Job failed/,
  ),
  logged: anyOf(...logged.map(([start]) => start)),
  /** A test runner's own account of a failure follows. */
  report: anyOf(
    /^\s*(?:FAIL(?:ED)?:? +\S|--- FAIL: |not ok\b|● \S|[✖✘] \S|\d+ failing$|[Ff]ailures:$)|^ERROR: \w+ \(/,
    /^=+ (?:FAILURES|ERRORS) =+$|^⎯+ (?:Failed|Unhandled) |<<< (?:FAILURE|ERROR)!|^\S.* > .* FAILED$/,
  ),
  testFailed: anyOf(
    /^(?:FAILED|FAIL|ERROR)$|\.\.\. (?:FAILED|FAIL|ERROR)\b|::\S+ (?:FAILED|ERROR)\b/,
    /^\s*(?:[×✕✗] |\[ {2}FAILED {2}\]|\d+\) \S)|^[FE][.FEsx]*$/,
  ),
  /** What came since the sign before was printed by a test that passed. */
  testPassed: anyOf(
    /^\s*(?:[✓✔√] |--- (?:PASS|SKIP): |ok \d+\b|\[ {7}OK \]|PASS \[)|^(?:ok|PASSED|XFAIL)(?: +\[ *\d+%\])?$|^\.[.FEsxX]*(?: +\[ *\d+%\])?$/,
    /\.\.\. ok$|::\S+ (?:PASSED|XFAIL)\b|^\S.* > .* PASSED$|Tests run: \d+, Failures: 0, Errors: 0,.* in \S+$/,
  ),
  testsBegin:
    /^running \d+ tests?$|^=== RUN |^\[ RUN {6}\]|^=+ test session starts|^ RUN {2}v\d|^TAP version|^\[INFO\] Running \S+$/,
  testsEnd:
    /^test result: |^ok {2,}\S|^ ?PASS(?: +\S|$)|^\s*\d+ passing|^Tests: |^ Test Files |^Ran \d+ tests? |^ℹ tests |^# tests |^=+ .* in [\d.]+s.* =+$/,
}

const types = Object.keys(forms) as Sign['type'][]
const anySign = anyOf(...Object.values(forms))

/** A test's diff has lines such as `+ true`, which are no commands. It lasts until the test's stack trace. */
export function isInDiff(was: boolean, { bare }: Parts): boolean {
  if (was) return !/^\s*(?:at |❯ |⎯|-{20}|={20}|\.\.\.$)/.test(bare)
  return /^\s*(?:- Expected|\+ Received|\+ actual - expected|\+ expected - actual)\b/.test(bare)
}

export function signOf({ plain, bare, label }: Parts, isHeading: boolean): Sign | undefined {
  // Some signs, such as `npm error: …`, look as if they had a label. Others are found at the end of any line.
  const isLabelled = label !== undefined && anySign.test(bare)
  const text = isLabelled ? bare : plain
  const found = anySign.test(text) ? types.find((one) => forms[one].test(text)) : undefined
  const type = isHeading ? (found === 'command' || text.startsWith('Run ') ? 'command' : 'section') : found
  return (
    type && {
      type,
      label: isLabelled ? label : undefined,
      test: /^test (\S+) (?:- should panic )?\.\.\. /.exec(text)?.[1],
      until: type === 'logged' ? logged.find(([start]) => start.test(text))?.[1] : undefined,
    }
  )
}

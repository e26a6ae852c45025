import type { Finding } from './causes'

/** The lines around the one that matched. */
export interface Around {
  /** 0 is the line itself. Undefined outside the log. */
  at(offset: number): string | undefined
  /** Whether a line names a place in the commit's own files. */
  isOwn(text: string): boolean
}

type Groups = Partial<Record<string, string>>

export interface Details {
  message?: string | undefined
  severity?: string | undefined
  /** The offset of the report's first line. */
  begins?: number
}

export interface ErrorForm {
  printedBy: string
  /** A line that the real tool printed. Its whole output is in test/logs/samples. */
  sample: string
  /** Its groups are `path`, `line`, `column`, `severity` and `message`. With no severity it is an error. */
  pattern: RegExp
  /** It is `stated` unless this says otherwise, and so is a `listed` one that gives a severity. */
  kind?: Finding['kind']
  /** Where the line itself does not hold the path. */
  path?: (groups: Groups, around: Around) => string | undefined
  /** What other lines add. Undefined when they show that this is no problem of its own. */
  details?: (around: Around, groups: Groups) => Details | undefined
}

/** How far a report reaches, in lines. */
export const linesAhead = 60
const linesBehind = 150

/** A folder's name may have brackets, as in `app/(shop)/page.tsx`. */
const bracketed = String.raw`\([^\s:()]*\)`
const path = String.raw`(?<path>(?:file://)?(?:/?[A-Za-z]:)?(?:[^\s:()]|${bracketed})(?:[^:()]|${bracketed})*?)`
const place = String.raw`${path}:(?<line>\d+)(?::(?<column>\d+))?`
const form = (parts: TemplateStringsArray, ...values: string[]) => new RegExp(String.raw(parts, ...values))

/** The nearest line that `wanted` matches, unless a line that `stop` accepts comes first. */
function nearest(around: Around, step: 1 | -1, wanted: RegExp, stop: (text: string) => boolean = () => false) {
  for (let offset: number = step; offset <= linesAhead && offset >= -linesBehind; offset += step) {
    const text = around.at(offset)
    if (text === undefined || stop(text)) return undefined
    const found = wanted.exec(text)
    if (found) return { offset, text: text.trim(), groups: found.groups ?? {} }
  }
  return undefined
}

/** Of a stack trace that starts with the innermost call, only the first frame in the commit's own files counts. */
const firstFrameUnder =
  (heading: RegExp, messageOffset = 0) =>
  (around: Around): Details | undefined => {
    const found = nearest(around, -1, heading, (text) => around.isOwn(text))
    return found && { message: around.at(found.offset + messageOffset), begins: found.offset }
  }

const nextLine = (around: Around): Details => ({ message: around.at(1) })

/** The first form that matches, and names a file of the commit, decides. */
export const errorForms: readonly ErrorForm[] = [
  {
    printedBy: 'rustc, Clippy and Ruff',
    kind: 'listed',
    sample: ' --> src/lib.rs:4:5',
    pattern: form`^\s*--> ${place}$`,
    details: (around) => {
      const heading =
        /^(?:(?<severity>error|warning|note|help)(?:\[(?<code>[\w-]+)\])?: |(?=[A-Z]+\d+ |[a-z-]+: ))(?<message>.+)/
      const found = nearest(around, -1, heading, (text) => text === '')
      const { severity, code, message = '' } = found?.groups ?? {}
      return found && { severity, message: code ? `${message} [${code}]` : message, begins: found.offset }
    },
  },
  {
    printedBy: 'a Rust panic',
    kind: 'thrown',
    sample: "thread 'week' (26942) panicked at src/lib.rs:7:5:",
    pattern: form`\bpanicked at (?:'(?<message>.*)', )?${place}:?$`,
    details: (around, { message }) => (message === undefined ? nextLine(around) : {}),
  },
  {
    printedBy: 'a Rust backtrace',
    kind: 'thrown',
    sample: '             at ./src/lib.rs:2:13',
    pattern: form`^\s+at (?=.*\.rs:)${place}$`,
    details: firstFrameUnder(/\bpanicked at /, 1),
  },
  {
    printedBy: 'rustfmt',
    sample: 'Diff in /ci/work/src/lib.rs:4:',
    pattern: form`^Diff in ${path}(?::| at line )(?<line>\d+):$`,
    details: () => ({ message: 'Not formatted as rustfmt would' }),
  },
  {
    printedBy: 'tsc',
    sample: "src/a.ts(3,7): error TS2322: Type 'string' is not assignable to type 'number'.",
    pattern: form`^\s*${path}\((?<line>\d+)(?:,(?<column>\d+))?[\d,]*\) ?: (?:fatal )?(?<severity>error|warning):? (?<message>.+)`,
  },
  {
    printedBy: 'tsc --pretty',
    sample: "src/a.ts:3:7 - error TS2322: Type 'string' is not assignable to type 'number'.",
    pattern: form`^\s*${place} - (?<severity>error|warning):? (?<message>.+)`,
  },
  {
    printedBy: 'GCC, javac, mypy and cargo --message-format short',
    sample: 'src/a.c:3:10: error: ‘days’ undeclared (first use in this function)',
    // In Go, such a line is what a program or a test has logged.
    pattern: form`^(?!\s*\S+\.go:\d+: )\s*${place}: (?:fatal |runtime )?(?<severity>error|warning|note)(?:\[\w+\])?: (?<message>.+)`,
  },
  {
    printedBy: 'ESLint',
    sample: "  2:1  error    'missing' is not defined                     no-undef",
    pattern: /^\s+(?<line>\d+):(?<column>\d+)\s+(?<severity>error|warning)\s+(?<message>.+)/,
    path: (_, around) => nearest(around, -1, /^\S/, (text) => text === '')?.text,
  },
  {
    printedBy: 'Maven',
    sample:
      '[ERROR] /ci/work/src/main/java/sample/Week.java:[4,14] incompatible types: java.lang.String cannot be converted to int',
    pattern: form`^\[(?<severity>ERROR|WARNING)\] ${path}:\[(?<line>\d+),(?<column>\d+)\] (?<message>.+)`,
  },
  {
    printedBy: 'CMake',
    sample: 'CMake Error at CMakeLists.txt:3 (add_days):',
    pattern: form`^CMake (?<severity>Error|Warning)(?: \(dev\))? at ${place}(?: \(\w+\))?:$`,
    details: nextLine,
  },
  {
    printedBy: 'GoogleTest',
    sample: 'src/a_test.cc:3: Failure',
    pattern: form`^${place}: Failure$`,
    details: nextLine,
  },
  {
    printedBy: 'a C assertion',
    sample: "week: src/a.c:3: main: Assertion `6 == 7' failed.",
    pattern: form`^\S+: ${place}: .*(?<message>Assertion .* failed)\.$`,
  },
  {
    printedBy: 'ld',
    sample: "/ci/work/src/a.c:3: undefined reference to `days'",
    pattern: form`^(?:\S*ld: )?${place}: (?<message>(?:undefined reference|multiple definition) .+)`,
  },
  {
    printedBy: 'go test',
    sample: '    week_test.go:6: got 6 days',
    pattern: /^\s+(?<path>\S+_test\.go):(?<line>\d+): ?(?<message>.*)/,
    // A passing test logs in the same form. With -v its verdict follows its lines; else it precedes them.
    details: (around, { message }) => {
      const before = nearest(around, -1, /^\s*(?:--- (?<verdict>\w+):|=== \w+)/)
      const verdict = before?.groups['verdict'] ?? nearest(around, 1, /^\s*--- (?<verdict>\w+):/)?.groups['verdict']
      return verdict === 'FAIL' ? { message: message === '' ? 'The test failed' : message } : undefined
    },
  },
  {
    printedBy: 'a Go panic',
    kind: 'thrown',
    sample: '\t/ci/work/week/week.go:4',
    pattern: form`^\s+(?=.*\.go:)${place}(?: \+0x[0-9a-f]+)?$`,
    details: firstFrameUnder(/^(panic|fatal error): /),
  },
  {
    printedBy: 'a Python traceback',
    kind: 'thrown',
    sample: '  File "/ci/work/src/a.py", line 2, in parse',
    pattern: /^\s+File "(?<path>[^"]+)", line (?<line>\d+)/,
    // The innermost call comes last.
    details: (around) => {
      const found = nearest(around, 1, /^\S/, (text) => /^\s+File "/.test(text) && around.isOwn(text))
      return found && { message: found.text }
    },
  },
  {
    printedBy: 'pytest',
    sample: 'src/test_a.py:2: AssertionError',
    pattern: /^(?<path>\S+\.py):(?<line>\d+): (?<message>in \S+|[A-Z]\w+)$/,
    details: (around, { message = '' }) => {
      const step = message.startsWith('in ') ? 1 : -1
      const found = nearest(around, step, /^E {3}/, (text) => /^(___|\S+\.py:\d+: )/.test(text))
      if (!found) return step === 1 ? undefined : {}
      let { offset } = found
      while (around.at(offset - 1)?.startsWith('E ')) offset--
      return { message: around.at(offset)?.slice(1), begins: Math.min(offset, 0) }
    },
  },
  {
    printedBy: 'a Java stack trace',
    kind: 'thrown',
    sample: '\tat sample.Week.main(Week.java:5)',
    pattern: /^\s+at (?:\S*\/)?(?<scope>(?:\w+\.)*)[\w$]+\.[^.(]+\((?<file>\w+\.\w+):(?<line>\d+)\)/,
    path: ({ scope = '', file = '' }) => scope.replaceAll('.', '/') + file,
    details: firstFrameUnder(/^(?!\s+at ).*(Exception|Error|Failure)\b/),
  },
  {
    printedBy: 'a Node.js stack trace',
    kind: 'thrown',
    sample: '    at parse (file:///ci/work/src/a.mjs:2:15)',
    pattern: form`^\s+at (?:.* \(|async )?${place}\)?(?: \{)?$`,
    details: firstFrameUnder(/^\s*(?:(?:Uncaught )?\w*(?:Error|Exception)\b|● (?!Console))/),
  },
  {
    printedBy: 'the test runner of Node.js, as TAP',
    sample: "  location: '/ci/work/node/week.mjs:6:1'",
    pattern: form`^\s+location: '${place}'$`,
    details: (around) => {
      const test = nearest(around, -1, /^\s*not ok \d+ - (?<name>.*)/, (text) => /^\s*ok /.test(text))
      const error = nearest(around, 1, /^\s+error: (?:'(?<message>.*)')?/)
      if (!test || !error || /^\d+ subtests? failed/.test(error.groups['message'] ?? '')) return undefined
      return { message: error.groups['message'] ?? around.at(error.offset + 1), begins: test.offset }
    },
  },
  {
    printedBy: 'Node.js, on a file that it cannot load',
    sample: '/ci/work/src/b.cjs:2',
    pattern: form`^(?=.*\.[cm]?[jt]s:\d+$)${place}$`,
    details: (around) =>
      /^\s*\^+$/.test(around.at(2) ?? '') ? { message: nearest(around, 1, /^\w*Error\b/)?.text } : undefined,
  },
  {
    printedBy: 'Vitest',
    sample: ' ❯ src/a.test.js:2:13',
    pattern: form`^\s*❯ (?:\S+ )?${place}$`,
    details: firstFrameUnder(/^\w*Error\b/),
  },
  {
    printedBy: 'a reporter of GitHub annotations',
    sample:
      '::error file=/ci/work/src/a.test.js,title=src/a.test.js > week,line=2,column=13::AssertionError: expected 6',
    pattern:
      /^::(?<severity>error|warning) (?=.*?\bfile=(?<path>.+?)(?:,|::))(?=.*?\bline=(?<line>\d+))(?=(?:.*?\bcol(?:umn)?=(?<column>\d+))?).*?::(?<message>.*?)(?:%0A|$)/,
  },
  {
    printedBy: 'ShellCheck',
    sample: 'In ci.sh line 2:',
    pattern: form`^In ${path} line (?<line>\d+):$`,
    details: (around) => {
      const found = nearest(around, 1, /\^-*\^? (?<code>SC\d+)(?: \((?<level>\w+)\))?: (?<message>.+)/)
      const { code = '', level, message = '' } = found?.groups ?? {}
      return found && { message: `${message} [${code}]`, severity: level === 'error' ? level : 'warning' }
    },
  },
  {
    printedBy: 'bash',
    kind: 'listed',
    sample: 'ci.sh: line 2: missing-tool: command not found',
    pattern: form`^${path}: line (?<line>\d+): (?<message>.+)`,
  },
  {
    printedBy: 'dash',
    kind: 'listed',
    sample: 'ci.sh: 2: missing-tool: not found',
    pattern: form`^${path}: (?<line>\d+): (?<message>.+)`,
  },
  {
    printedBy: 'Ruby',
    kind: 'thrown',
    sample: 'src/a.rb:2:in `Integer\': invalid value for Integer(): "seven" (ArgumentError)',
    pattern: form`^${place}:in .+?': (?<message>.+)`,
  },
  {
    printedBy: 'Ruby, on an error within a library',
    kind: 'thrown',
    sample: "\tfrom src/b.rb:2:in `<main>'",
    pattern: form`^\s+from ${place}:in `,
    details: (around) => {
      const found = nearest(around, -1, /^\S.*?:\d+:in .+?': (?<message>.+)/, (text) => around.isOwn(text))
      return found && { message: found.groups['message'], begins: found.offset }
    },
  },
  {
    printedBy: 'PHP',
    kind: 'thrown',
    sample: 'Parse error: syntax error, unexpected token ";" in src/b.php on line 2',
    pattern:
      /^(?:PHP )?(?:(?:Fatal|Parse) error|(?<severity>Warning)): +(?<message>.+) in (?<path>\S+?)(?::| on line )(?<line>\d+)$/,
  },
  {
    printedBy: 'Perl',
    kind: 'thrown',
    sample: 'no days at src/a.pl line 2.',
    pattern: /^(?<message>\S.*) at (?<path>\S+) line (?<line>\d+)(?:\.$|, )/,
  },
  {
    printedBy: 'Go, Flake8 and others that give a line, a column and no severity',
    kind: 'listed',
    sample: 'week/week.go:4:9: cannot use "seven" (untyped string constant) as int value in return statement',
    pattern: form`^(?:vet: )?${path}:(?<line>\d+):(?<column>\d+):? (?<message>\S.*)`,
    details: (_, { message = '' }) => {
      if (/^(=|\s*required from|\s*in .?constexpr)/.test(message)) return undefined
      return { severity: /^W\d+ /.test(message) ? 'warning' : undefined }
    },
  },
]

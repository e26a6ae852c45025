import fc from 'fast-check'

// Histories as people make them, built in memory and written with one `git fast-import`.

const lines = (name) => Array.from({ length: 24 }, (_, line) => `${name} ${line}`)
const file = (content, mode = '100644') => ({ mode, lines: content })
const start = ['a.txt', 'b.txt', 'NEWS', 'db/schema.lock', 'db/deep/x.txt', 'docs/NEWS', 'docs/guide.txt', 'lib/é.txt']
const attributes = ['*.lock -merge', 'NEWS merge=union', '*.txt merge=union', 'a.txt merge=first', '*.txt merge=binary']

/** Applies edits, each to a line or a whole file, and gives those that undo them. */
function apply(files, edits) {
  const undo = []
  const put = (path, content) => {
    undo.unshift({ path, content: files.get(path) })
    if (content) files.set(path, content)
    else files.delete(path)
  }
  for (const { path, line, text, content } of edits) {
    const old = files.get(path)
    if (line === undefined) {
      const inTheWay = (other) => other.startsWith(`${path}/`) || path.startsWith(`${other}/`)
      for (const other of content ? [...files.keys()].filter(inTheWay) : []) put(other, undefined)
      put(path, content)
    } else if (old && line < old.lines.length) {
      undo.unshift({ path, line, text: old.lines[line] })
      files.set(path, { ...old, lines: old.lines.with(line, text) })
    }
  }
  return undo
}

const inFolder = (files, folder) => [...files].filter(([path]) => path.startsWith(`${folder}/`))

/** The kinds of work, each with how common it is. `n` is a random number, and `word` is new in the history. */
const works = {
  edit: [12, ({ path, n, word }) => [{ path, line: (n % 6) * 4, text: word }]],
  indent: [1, ({ path, n }) => [{ path, line: (n % 2) * 4, text: `${' '.repeat(n % 3)}shared` }]],
  add: [3, ({ n, word }) => [{ path: `${['', 'db/', 'docs/', 'new/'][n % 4]}${word}`, content: file(lines(word)) }]],
  remove: [1, ({ path }) => [{ path }]],
  rename: [2, ({ files, path, word }) => [{ path }, { path: `lib/${word}`, content: files.get(path) }]],
  moveFolder: [
    1,
    ({ files, n, word }) =>
      inFolder(files, ['db', 'docs'][n % 2]).flatMap(([path, content]) => [
        { path },
        { path: `${word}/${path}`, content },
      ]),
  ],
  mode: [1, ({ files, path }) => [{ path, content: file(files.get(path)?.lines ?? [], '100755') }]],
  fileAgainstFolder: [1, ({ n, word }) => [{ path: ['new', 'docs', 'a.txt/in'][n % 3], content: file([word]) }]],
  attributes: [
    1,
    ({ n }) => [{ path: `${['', 'db/', 'docs/'][n % 3]}.gitattributes`, content: file([attributes[n % 5]]) }],
  ],
  empty: [1, () => []],
}

const oneOf = (weights) =>
  fc.record({
    kind: fc.oneof(...Object.entries(weights).map(([kind, weight]) => ({ weight, arbitrary: fc.constant(kind) }))),
    n: fc.noBias(fc.nat(599)),
    m: fc.noBias(fc.nat(599)),
  })
const weights = Object.fromEntries(Object.entries(works).map(([kind, [weight]]) => [kind, weight]))
const steps = (more, minLength, maxLength) => fc.array(oneOf({ ...weights, ...more }), { minLength, maxLength })

export const randomHistory = fc.noBias(
  fc.record({
    attributes: fc.subarray([0, 1, 2, 3, 4], { maxLength: 2 }),
    before: steps({}, 0, 2),
    lower: fc.constantFrom('none', 'none', 'none', 'still', 'amended', 'rebased', 'extended', 'shortened', 'squashed'),
    lowerSteps: steps({}, 2, 2),
    claimsBase: fc.boolean(),
    patch: steps({ mergeMain: 3, mergeWithWork: 3, revert: 2, fixup: 3 }, 1, 4),
    after: steps({ pick: 8, pickAll: 3, revert: 6 }, 0, 3),
  }),
)

const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`

/** Writes the history with `run`. Gives main's head, the patch and the one beneath it, as the model has patches. */
export function buildHistory(run, plan) {
  const stream = []
  let marks = 0
  const commit = (branch, subject, edits, ...merged) => {
    const files = new Map(branch?.files)
    const undo = apply(files, edits)
    const mark = ++marks
    stream.push(
      `reset refs/heads/made\ncommit refs/heads/made\nmark :${mark}\n`,
      `committer Sample <sample@example.com> ${1_700_000_000 + mark} +0000\n${data(`${subject}\n`)}`,
      branch ? `from :${branch.mark}\n` : '',
      ...merged.map((other) => `merge :${other.mark}\n`),
      'deleteall\n',
      ...[...files].map(
        ([path, one]) => `M ${one.mode} inline ${path}\n${data(one.lines.map((text) => `${text}\n`).join(''))}`,
      ),
      `\nget-mark :${mark}\n`,
    )
    return { mark, files, log: [...(branch?.log ?? []), { subject, edits, undo }] }
  }
  const editsOf = ({ files }, { kind, n, m }) =>
    (works[kind] ?? works.edit)[1]({ files, n, path: [...files.keys()][m % files.size] ?? 'a.txt', word: `w${marks}` })
  const work = (branch, step) => commit(branch, `Work ${marks}.`, editsOf(branch, step))
  const revert = (branch, since, { n }) => {
    const own = branch.log.slice(since.log.length)
    return commit(branch, `Revert ${marks}.`, own.at(-1 - (n % 2))?.undo ?? own.at(-1)?.undo ?? [])
  }
  const editsSince = (branch, since) => branch.log.slice(since.log.length).flatMap(({ edits }) => edits)

  const folders = ['db/', 'docs/', 'db/deep/', '', 'lib/']
  const root = commit(undefined, 'Start', [
    ...start.map((path) => ({ path, content: file(lines(path)) })),
    ...plan.attributes.map((n) => ({ path: `${folders[n]}.gitattributes`, content: file([attributes[n]]) })),
  ])
  const middle = plan.before.reduce(work, root)
  const [first, second] = plan.lowerSteps
  const lowest = plan.lower === 'none' ? root : work(root, first)
  const base = plan.lower === 'none' ? root : work(lowest, second)

  let head = base
  for (const step of plan.patch) {
    const hasMain = head.log.some(({ subject }) => subject === 'Merge main')
    if (step.kind.startsWith('merge') && middle !== root && !hasMain) {
      const carried = step.kind === 'mergeWithWork' ? editsOf(head, step) : []
      head = commit(head, 'Merge main', [...editsSince(middle, root), ...carried], middle)
    } else if (step.kind === 'revert') head = revert(head, base, step)
    else if (step.kind === 'fixup')
      head = commit(head, `fixup! ${head.log[base.log.length]?.subject}`, editsOf(head, step))
    else head = work(head, step)
  }

  let main = plan.lower === 'squashed' ? commit(middle, 'Lower', editsSince(base, root)) : middle
  const squash = main
  const own = head.log.slice(base.log.length).filter(({ subject }) => subject !== 'Merge main')
  for (const step of plan.after) {
    const picked = { pick: own.slice(step.n % own.length).slice(0, 1), pickAll: own }[step.kind]
    if (picked) main = picked.reduce((onto, { subject, edits }) => commit(onto, subject, edits), main)
    else main = step.kind === 'revert' ? revert(main, middle, step) : work(main, step)
  }
  const latest = {
    amended: () => work(lowest, { ...second, n: second.n + 1 }),
    rebased: () => commit(main, 'Lower', editsSince(base, root)),
    extended: () => work(base, { ...first, m: first.m + 1 }),
    shortened: () => lowest,
  }[plan.lower]?.()

  const ids = run(['fast-import', '--quiet', '--force'], stream.join('')).split('\n').filter(Boolean)
  const idOf = (branch) => ids[branch.mark - 1]
  const revision = (id, from, to) => ({ id, author: 'author', at: 1, base: idOf(from), head: idOf(to), reviews: [] })
  const patch = (id, revisions, more = {}) => ({ id, author: 'author', status: 'open', merges: [], revisions, ...more })
  const merged = { status: 'merged', mergedRevision: 'lower', merges: [{ revision: 'lower', commit: idOf(squash) }] }
  const revisions = [revision('lower', root, base), ...(latest ? [revision('latest', root, latest)] : [])]
  // With no claim, a commit that the lower patch dropped is the upper one's own.
  const claimed = plan.claimsBase || plan.lower === 'shortened' ? base : root
  return {
    main: idOf(main),
    patch: patch('patch', [revision('patch', claimed, head)]),
    lower: plan.lower === 'none' ? undefined : patch('lower', revisions, plan.lower === 'squashed' ? merged : {}),
  }
}

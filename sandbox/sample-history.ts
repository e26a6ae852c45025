// Sample data: what the maintainer and the contributor of the demo's project did, oldest first.
import type { Checkout, Files } from './checkout.ts'
import type { Pair } from './network.ts'
import * as files from './sample-files.ts'

interface Project extends Pair {
  /** Has the CI node test a commit, as if some hours ago. */
  test: (commit: string, hours: number) => void
}

export const hoursAgo = (hours: number) => Math.floor(Date.now() / 1000 - hours * 3600)

/** Makes what `write` does look as if it happened some hours ago. */
function earlier<T>({ peer }: Checkout, hours: number, write: () => T): T {
  peer.env['GIT_AUTHOR_DATE'] = peer.env['GIT_COMMITTER_DATE'] = String(hoursAgo(hours))
  try {
    return write()
  } finally {
    delete peer.env['GIT_AUTHOR_DATE']
    delete peer.env['GIT_COMMITTER_DATE']
  }
}

function propose({ contributor, test }: Project, hours: number, message: string, changes: Files) {
  const patch = earlier(contributor, hours, () => contributor.openPatch(message, changes))
  test(patch.head, hours)
  return patch
}

function archivedAndDraft({ contributor }: Project): void {
  const { id } = earlier(contributor, 200, () =>
    contributor.openPatch('Rewrite the parser as a state machine', { 'src/states.mjs': 'export const states = []\n' }),
  )
  earlier(contributor, 150, () => contributor.act(id, { type: 'lifecycle', state: { status: 'archived' } }))
  const message = 'Sketch support for months\n\nNot ready: a month has no fixed length.'
  earlier(contributor, 140, () => contributor.openPatch(message, { 'docs/months.md': '# Months\n' }, 'patch.draft'))
}

/** Three patches start from one commit. One is merged, which leaves one in conflict, and has the last rebased. */
function mergedConflictingAndRebased(project: Project): void {
  const { maintainer, contributor, test } = project
  const conflicting = propose(project, 120, 'List the units in the README', { 'README.md': files.unitsTable })
  const merged = propose(project, 110, 'Add a usage example to the README', { 'README.md': files.usage })
  const rebased = propose(project, 100, 'Test that empty text is zero\n\nCallers rely on it, and nothing said so.', {
    'test/empty.test.mjs': files.testOf('reads empty text as zero', '', '0'),
  })
  earlier(maintainer, 90, () => {
    maintainer.act(rebased.id, { type: 'review', revision: rebased.id, verdict: 'accept', summary: 'Good to have.' })
    maintainer.rad('patch', 'cache')
    maintainer.git('fetch', maintainer.peer.storage(maintainer.rid), merged.head)
    maintainer.git('merge', '--ff-only', merged.head)
    maintainer.pushMain()
    maintainer.comment(conflicting.id, 'The usage example went in at the same place. Could you rebase?')
  })
  earlier(contributor, 70, () => {
    contributor.git('fetch', 'rad', 'main:main')
    contributor.git('rebase', 'main')
    contributor.revise(rebased.id, 'Rebased on main.')
  })
  test(contributor.git('rev-parse', 'HEAD'), 70)
}

function stack(project: Project): void {
  const { contributor, test } = project
  const lower = propose(project, 50, 'Parse days\n\nA day counts as 24 hours.', {
    'src/parse.mjs': files.withDays,
    'test/days.test.mjs': files.testOf('reads days', '2d', '172_800_000'),
  })
  earlier(contributor, 49, () => {
    contributor.git('switch', '--create', 'weeks')
    contributor.commit(`Parse weeks\n\nBuilds on ${lower.id}.`, {
      'src/parse.mjs': files.withWeeks,
      'test/weeks.test.mjs': files.testOf('reads weeks', '1w', '604_800_000'),
    })
    contributor.pushPatch(`patch.base=${lower.head}`)
  })
  test(contributor.git('rev-parse', 'HEAD'), 49)
}

function reviewedAndRevised(project: Project): void {
  const { maintainer, contributor, test } = project
  const issue = earlier(contributor, 30, () =>
    contributor.openIssue(
      'Unknown units give NaN',
      '`parseDuration("3x")` returns `NaN`, which then spreads through every sum.',
    ),
  )
  const description = `Fixes ${issue}: an unknown unit now throws, where it used to give \`NaN\`.\n\n- [x] Name the unit in the error\n- [x] Add a test`
  const { id, head } = propose(project, 5, `Refuse unknown units\n\n${description}`, {
    'src/parse.mjs': files.strictParser,
  })
  const { review, comment } = earlier(maintainer, 3, () => {
    maintainer.act(id, { type: 'label', labels: ['bug'] })
    const summary = 'The right fix. Could you add a test?'
    const review = maintainer.act(id, { type: 'review', revision: id, summary })
    const location = { commit: head, path: 'src/parse.mjs', new: { type: 'lines', range: { start: 8, end: 9 } } }
    const body =
      'A `RangeError` would let callers tell this from other faults.\n\n```suggestion\n    if (!(unit in units)) throw new RangeError(`Unknown unit: ${unit}`)\n```'
    return { review, comment: maintainer.act(id, { type: 'review.comment', review, body, location }) }
  })
  earlier(contributor, 1, () => {
    const body = 'Would that break anyone who matches on `Error`?'
    contributor.act(id, { type: 'review.comment', review, reply_to: comment, body })
    contributor.act(id, { type: 'review.react', review, reaction: '👍', active: true })
    contributor.commit('Test that an unknown unit is refused', { 'test/parse.test.mjs': files.strictTests })
    contributor.revise(id, 'Added the test.')
  })
  test(contributor.git('rev-parse', 'HEAD'), 1)
}

/** Since the maintainer's review, one commit was amended, one dropped and one added. */
function rewrittenSeries({ maintainer, contributor, test }: Project): void {
  const [spaced, capitals] = ['Accept a space before the unit', 'Accept capital letters']
  const parserWith = (pattern: string) => ({ 'src/parse.mjs': files.parserMatching(pattern) })
  const write = (hours: number, commits: [message: string, changes: Files][]) => {
    earlier(contributor, hours, () => {
      contributor.git('switch', '--force-create', 'lenient', 'main')
      for (const [message, changes] of commits) contributor.commit(message, changes)
    })
  }
  const lowered = { 'src/lenient.mjs': files.lenientParser }
  write(26, [
    [spaced, parserWith(' ?')],
    [capitals, lowered],
    ['Log each part', { 'src/log.mjs': 'export const log = console.error\n' }],
  ])
  const id = earlier(contributor, 26, () =>
    contributor.pushPatch('patch.message=Read what people type', 'patch.message=Such as `90 S`.'),
  )
  earlier(maintainer, 20, () =>
    maintainer.act(id, {
      type: 'review',
      revision: id,
      summary: 'What about a tab? And please leave the logging out.',
    }),
  )
  write(2, [
    [`${spaced}\n\nAny white space will do.`, parserWith('\\s*')],
    [capitals, lowered],
    ['Test a space and capitals', { 'test/lenient.test.mjs': files.lenientTests }],
  ])
  earlier(contributor, 2, () => contributor.revise(id, 'Any white space, a test, and no logging.'))
  test(contributor.git('rev-parse', 'HEAD'), 2)
}

/** Both are accepted and pass CI. Only Test and Merge finds that the second breaks main once the first is in. */
function greenApart(project: Project): void {
  for (const [index, { title, files: changes }] of [files.clashing.rename, files.clashing.caller].entries()) {
    const { id } = propose(project, 7 - index, title, changes)
    earlier(project.maintainer, 4, () =>
      project.maintainer.act(id, { type: 'review', revision: id, verdict: 'accept', summary: 'Looks right.' }),
    )
  }
}

export function writeHistory(project: Project): void {
  archivedAndDraft(project)
  mergedConflictingAndRebased(project)
  stack(project)
  propose(project, 8, 'Add formatDuration\n\nThe reverse of `parseDuration`, for messages.', {
    'src/format.mjs': files.formatter,
    'test/format.test.mjs': files.formatterTests,
  })
  greenApart(project)
  rewrittenSeries(project)
  reviewedAndRevised(project)
}

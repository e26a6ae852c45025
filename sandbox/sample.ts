import { startBroker } from './broker.ts'
import type { Checkout } from './checkout.ts'
import { twoNodes } from './network.ts'
import * as files from './sample-files.ts'
import type { Sandbox } from './sandbox.ts'
import { until } from './until.ts'

/** Announces, and waits until the broker's run of the commit has reached the maintainer in this state. */
async function runCi(author: Checkout, reader: Checkout, commit: string, state: string): Promise<void> {
  author.announce()
  const shown = () => reader.peer.run('rad-job', ['show', commit], { cwd: reader.path })
  await until(`CI on ${commit}`, () => shown().includes(state), 60_000)
}

/** Makes what `write` does look as if it happened some hours ago. */
function earlier<T>(checkout: Checkout, hours: number, write: () => T): T {
  checkout.peer.env['GIT_COMMITTER_DATE'] = String(Math.floor(Date.now() / 1000 - hours * 3600))
  try {
    return write()
  } finally {
    delete checkout.peer.env['GIT_COMMITTER_DATE']
  }
}

/** Two nodes, the broker, and a project with patches in every state. All of it is sample data. */
export async function sampleNetwork(sandbox: Sandbox) {
  const { maintainer, contributor } = await twoNodes(sandbox, files.projectFiles, 'timespan')
  maintainer.rad('follow', contributor.peer.nid)
  const open = (hours: number, ...patch: Parameters<Checkout['openPatch']>) =>
    earlier(contributor, hours, () => contributor.openPatch(...patch))

  const archived = open(200, 'Rewrite the parser as a state machine', {
    'src/states.mjs': 'export const states = []\n',
  })
  earlier(contributor, 150, () => contributor.act(archived.id, { type: 'lifecycle', state: { status: 'archived' } }))
  open(
    50,
    'Sketch support for days and weeks\n\nNot ready: a day is not always 24 hours.',
    { 'docs/days.md': '# Days\n' },
    'patch.draft',
  )
  const issue = earlier(contributor, 30, () =>
    contributor.openIssue(
      'Unknown units give NaN',
      '`parseDuration("3x")` returns `NaN`, which then spreads through every sum.',
    ),
  )
  const merged = open(100, 'Add a usage example to the README', {
    'README.md': `${files.readme}\n    parseDuration('1h30m')\n`,
  })
  contributor.announce()
  await until('the first patches', () => maintainer.show(merged.id))
  const { settings } = await startBroker(contributor.peer)
  maintainer.git('fetch', maintainer.peer.storage(maintainer.rid), merged.head)
  maintainer.git('merge', '--ff-only', merged.head)
  earlier(maintainer, 90, () => {
    maintainer.pushMain()
  })
  await runCi(maintainer, maintainer, merged.head, 'Succeeded')
  contributor.git('fetch', 'rad', 'main:main')

  const failing = open(8, 'Add formatDuration\n\nThe reverse of `parseDuration`, for messages.', {
    'src/format.mjs': files.formatter,
    'test/format.test.mjs': files.formatterTests,
  })
  await runCi(contributor, maintainer, failing.head, 'Failed')

  const description = `Fixes ${issue}: an unknown unit now throws, where it used to give \`NaN\`.\n\n- [x] Name the unit in the error\n- [x] Add a test`
  const reviewed = open(5, `Refuse unknown units\n\n${description}`, { 'src/parse.mjs': files.strictParser })
  await runCi(contributor, maintainer, reviewed.head, 'Succeeded')
  const thread = earlier(maintainer, 3, () => {
    maintainer.act(reviewed.id, { type: 'label', labels: ['bug'] })
    const review = maintainer.act(reviewed.id, {
      type: 'review',
      revision: reviewed.id,
      summary: 'The right fix. Could you add a test?',
    })
    const location = {
      commit: reviewed.head,
      path: 'src/parse.mjs',
      new: { type: 'lines', range: { start: 8, end: 9 } },
    }
    const body =
      'A `RangeError` would let callers tell this from other faults.\n\n```suggestion\n    if (!(unit in units)) throw new RangeError(`Unknown unit: ${unit}`)\n```'
    return { review, comment: maintainer.act(reviewed.id, { type: 'review.comment', review, body, location }) }
  })
  maintainer.announce()
  await until('the review', () => JSON.stringify(contributor.show(reviewed.id)).includes(thread.comment))
  const revised = earlier(contributor, 1, () => {
    contributor.act(reviewed.id, {
      type: 'review.comment',
      review: thread.review,
      reply_to: thread.comment,
      body: 'Would that break anyone who matches on `Error`?',
    })
    contributor.act(reviewed.id, { type: 'review.react', review: thread.review, reaction: '👍', active: true })
    const head = contributor.commit('Test that an unknown unit is refused', {
      'test/parse.test.mjs': files.strictTests,
    })
    contributor.revise(reviewed.id, 'Added the test.')
    return head
  })
  await runCi(contributor, maintainer, revised, 'Succeeded')

  // Last, since the broker runs one job at a time for a repository.
  const running = open(0, 'Run a soak test in CI\n\nIt takes three minutes, so there is time to follow its log.', {
    'ci.sh': files.soakTest,
  })
  await runCi(contributor, maintainer, running.head, 'Started')
  return { maintainer, contributor, settings }
}

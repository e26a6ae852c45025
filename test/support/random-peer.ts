import { tableRows } from '../../src/radicle/rad'

const statuses = { patch: ['open', 'draft', 'archived', 'merged'], issue: ['open', 'closed', 'solved'] }
const quietly = '--no-announce'
let made = 0
const newTitle = () => `title-${made++}`
const pick = (items, roll) => items[roll % items.length]

/** Every patch or issue that rad lists. */
export function listed(checkout, kind, only = statuses[kind]) {
  return only.flatMap((status) =>
    tableRows(checkout.rad(kind, 'list', `--${status}`)).flatMap((row) => {
      const [, id, title, author] = /^\S+ +([0-9a-f]{7}) +(title-\d+) +(\S+)/.exec(row) ?? []
      return id ? { id, title, author, status } : []
    }),
  )
}

export function listedJobs(checkout) {
  return JSON.parse(checkout.peer.run('rad-job', ['list'], { cwd: checkout.path })).jobs
}

/** In the order that they were made, so that one seed makes the same choices whatever the ids are. */
function one(checkout, kind, roll, only?, fits = () => true) {
  const byAge = (a, b) => a.title.localeCompare(b.title, 'en', { numeric: true })
  return pick(listed(checkout, kind, only).filter(fits).sort(byAge), roll)?.id
}

const onOne = (kind, args) => (checkout, roll) => {
  const id = one(checkout, kind, roll)
  if (id) return checkout.rad(kind, ...args(id, roll), quietly)
}
/** Only its author, and the maintainer, may change one. */
const onOwn = (kind, only, args) => (checkout, roll) => {
  const { alias } = checkout.peer
  const id = one(checkout, kind, roll, only, ({ author }) => alias === 'maintainer' || author === alias)
  if (id) return checkout.rad(kind, ...args(id, roll), quietly)
}
const job = (checkout, ...args) => checkout.peer.run('rad-job', ['--no-sync', ...args], { cwd: checkout.path })
const setMain = (checkout, commit) => {
  checkout.git('switch', '--force-create', 'main', commit)
  return checkout.git('push', '--force', '-o', 'no-sync', 'rad', 'main')
}
const mergeable = (checkout, roll) => {
  const short = one(checkout, 'patch', roll, ['open'])
  if (!short) return undefined
  const id = checkout.storageGit('rev-parse', short)
  const shown = JSON.parse(checkout.rad('cob', 'show', '--repo', checkout.rid, '--type', 'xyz.radicle.patch', '-o', id))
  checkout.git('switch', 'main')
  checkout.git('fetch', checkout.peer.storage(checkout.rid), shown.revisions[id].oid)
  return id
}

/** What anyone may try from a terminal. Each gives undefined when it finds nothing to act on. */
export const anyonesMoves = {
  openPatch: (checkout) => checkout.openPatch(newTitle(), { [`file-${made}`]: '' }),
  openIssue: (checkout) => checkout.openIssue(newTitle(), 'Sample data.'),
  commentOnPatch: onOne('patch', (id) => ['comment', id, '--message', 'Sample comment']),
  commentOnIssue: onOne('issue', (id) => ['comment', id, '--message', 'Sample comment']),
  retitleIssue: onOwn('issue', undefined, (id) => ['edit', id, '--title', newTitle(), '--description', 'Sample data.']),
  setIssueState: onOwn('issue', undefined, (id, roll) => ['state', id, `--${pick(statuses.issue, roll >> 4)}`]),
  archivePatch: onOwn('patch', ['open'], (id) => ['archive', id]),
  reopenPatch: onOwn('patch', ['archived'], (id) => ['archive', id, '--undo']),
  deletePatch: onOne('patch', (id) => ['delete', id]),
  deleteIssue: onOne('issue', (id) => ['delete', id]),
  startRun: (checkout, roll) => {
    const commit = pick(checkout.storageGit('rev-list', '--reverse', 'main').split('\n').slice(0, 3), roll)
    if (!listedJobs(checkout).some(({ oid }) => oid === commit)) job(checkout, 'new', commit)
    return job(checkout, 'run', commit, `https://ci.example/${made++}`)
  },
  finishRun: (checkout, roll) => {
    const jobs = listedJobs(checkout)
    // rad-job loses an end that it files under a commit's other job. We keep it, so there the two must differ.
    const started = jobs
      .filter(({ oid }) => jobs.filter((other) => other.oid === oid).length === 1)
      .flatMap(({ oid, runs }) =>
        runs
          .filter(({ node_id }) => node_id === checkout.peer.nid)
          .flatMap((node) => node.runs.filter(({ status }) => status === 'Started').map(({ run_id }) => [oid, run_id])),
      )
    if (started.length > 0) return job(checkout, pick(['succeeded', 'failed'], roll >> 4), ...pick(started, roll))
  },
}

export const delegatesMoves = {
  merge: (checkout, roll) => {
    if (!mergeable(checkout, roll)) return undefined
    checkout.git('merge', '--no-edit', 'FETCH_HEAD')
    return setMain(checkout, 'HEAD')
  },
  squash: (checkout, roll) => {
    const id = mergeable(checkout, roll)
    if (!id) return undefined
    checkout.git('merge', '--squash', 'FETCH_HEAD')
    const commit = checkout.commit(`Squash ${made++}`)
    setMain(checkout, commit)
    return checkout.act(id, { type: 'merge', revision: id, commit })
  },
  rewind: (checkout) => {
    if (checkout.git('rev-list', '--count', 'main') === '1') return undefined
    checkout.git('branch', '--force', 'rewound', 'main')
    return setMain(checkout, 'main~')
  },
  restore: (checkout) => (checkout.git('branch', '--list', 'rewound') ? setMain(checkout, 'rewound') : undefined),
}

import { readFileSync } from 'node:fs'
import { join } from 'node:path'

const pick = (items, roll) => items[roll % items.length]

/**
 * What a contributor and a maintainer on one storage do in the course of reviews, from their terminals. All patches
 * change `a.txt`, so that some conflict. Each move takes a random number, and gives undefined with nothing to act on.
 */
export function reviewMoves({ maintainer, contributor }) {
  /** Those that are open, oldest first. */
  const patches = []
  let edits = 0
  const editLine = (checkout, line) => {
    const lines = readFileSync(join(checkout.path, 'a.txt'), 'utf8').split('\n')
    checkout.write({ 'a.txt': lines.with(line % (lines.length - 1), `edit ${edits++}`).join('\n') })
  }
  const fetchInto = (checkout, name) => {
    checkout.git('fetch', '--quiet', checkout.peer.storage(checkout.rid), name)
    return checkout.git('rev-parse', 'FETCH_HEAD')
  }
  const propose = (base, line) => {
    const branch = `topic-${edits}`
    contributor.git('switch', '--create', branch, base)
    editLine(contributor, line)
    const head = contributor.commit(`Patch ${edits}`)
    const id = contributor.pushPatch(`patch.base=${base}`)
    patches.push({ id, revision: id, branch, head, line })
    return id
  }
  const onOne = (move) => (roll) => (patches.length > 0 ? move(pick(patches, roll), roll) : undefined)
  const revise = (patch) => {
    patch.head = contributor.git('rev-parse', 'HEAD')
    return (patch.revision = contributor.revise(patch.id))
  }
  const close = (patch) => patches.splice(patches.indexOf(patch), 1)
  const pushMain = () => {
    // The push marks as merged only what the pusher's cache holds.
    for (const { id } of patches) maintainer.rad('patch', 'cache', id)
    maintainer.git('push', '--force', '-o', 'no-sync', 'rad', 'main')
    return maintainer.git('rev-parse', 'main')
  }
  const advance = (files) => (maintainer.commit(`Main ${edits++}`, files), pushMain())

  return {
    open: (roll) => propose(fetchInto(contributor, 'main'), roll),
    /** On the line that the lower patch changed. */
    stack: onOne((lower) => propose(lower.head, lower.line)),
    amend: onOne((patch) => {
      contributor.git('switch', patch.branch)
      editLine(contributor, patch.line)
      contributor.git('commit', '--all', '--amend', '--no-edit')
      return revise(patch)
    }),
    accept: onOne(({ id, revision }) => maintainer.act(id, { type: 'review', revision, verdict: 'accept' })),
    reply: onOne(({ id, revision }) => contributor.comment(id, 'Sample comment', { revision })),
    /** Onto a main that has just moved, which may arrive after the revision. */
    rebase: onOne((patch) => {
      advance({ [`other-${edits}`]: '' })
      contributor.git(
        'rebase',
        '--empty=keep',
        '--reapply-cherry-picks',
        '-Xtheirs',
        fetchInto(contributor, 'main'),
        patch.branch,
      )
      return revise(patch)
    }),
    conflict: onOne(({ line }) => (editLine(maintainer, line), advance({}))),
    squash: onOne((patch) => {
      maintainer.git('merge', '--squash', '-Xtheirs', fetchInto(maintainer, patch.head))
      const commit = advance({})
      close(patch)
      return maintainer.act(patch.id, { type: 'merge', revision: patch.revision, commit })
    }),
    merge: onOne((patch) => {
      maintainer.git('merge', '--no-edit', '-Xtheirs', fetchInto(maintainer, patch.head))
      pushMain()
      const landed = maintainer.git('rev-list', 'main')
      return patches.filter(({ head }) => landed.includes(head)).map(close)
    }),
    rewind: () => {
      if (maintainer.git('rev-list', '--count', 'main') === '1') return undefined
      maintainer.git('reset', '--hard', 'main~')
      return pushMain()
    },
  }
}

/**
 * Makes a write, and takes back the refs that it moved, but for the viewer's own. Gives the write's result, and steps that
 * put them back as fetches do: a peer's signed refs, then what they list, and at last the agreed branches.
 */
export function inParts(viewer, write) {
  const list = () =>
    new Map(
      viewer
        .storageGit('for-each-ref', '--format=%(refname) %(objectname)')
        .split('\n')
        .map((line) => line.split(' ')),
    )
  const set = (refs, names) => {
    const input = names.map((name) => (refs.has(name) ? `update ${name} ${refs.get(name)}\n` : `delete ${name}\n`))
    viewer.peer.run('git', ['update-ref', '--stdin'], { cwd: viewer.peer.storage(viewer.rid), input: input.join('') })
  }
  const before = list()
  const result = write()
  const after = list()
  const moved = [...new Set([...before.keys(), ...after.keys()])].filter(
    (name) => before.get(name) !== after.get(name) && !name.includes(viewer.peer.nid),
  )
  set(before, moved)
  const stage = (name) => (name.endsWith('/sigrefs') ? 0 : name.startsWith('refs/namespaces/') ? 1 : 2)
  const parts = [0, 1, 2].map((wanted) => moved.filter((name) => stage(name) === wanted))
  return { result, steps: parts.filter((names) => names.length > 0).map((names) => () => set(after, names)) }
}

import { noCi } from '../../src/model/ci/ci'

/**
 * A patch by `author`, from steps such as `delegate accepts`, `author revises` or `other comments`. A reply or a resolve
 * is to the last thread, and so is the edit of `author adds other`, which puts a mention into it.
 * Revisions that `rebases` made are only rebased.
 */
export function story(steps: string, more = {}) {
  const timeline = []
  const post = (author, body = '') => {
    const id = `${timeline.push(`${timeline.length}`) - 1}`
    return { id, author, body, at: Number(id) + 1, edits: [{ at: Number(id) + 1, body }], reactions: [] }
  }
  const revision = (author, change) => ({
    ...post(author),
    change,
    head: `head ${timeline.length}`,
    comments: [],
    reviews: [],
  })
  const revisions = [revision('author', 0)]
  const merges = []
  let thread
  for (const step of steps.split(', ').filter(Boolean)) {
    const [who, does, whom] = step.split(' ')
    const latest = revisions.at(-1)
    const review = (verdict?, body = '') =>
      latest.reviews[latest.reviews.push({ ...post(who, body), verdict, comments: [] }) - 1]
    const begin = (list, location?) =>
      (thread = { list, root: list[list.push({ ...post(who, 'Words'), location }) - 1] })
    const acts = {
      revises: () => revisions.push(revision(who, timeline.length)),
      rebases: () => revisions.push(revision(who, latest.change)),
      accepts: () => review('accept'),
      rejects: () => review('reject'),
      asks: () => review(undefined, 'Why?'),
      reconsiders: () => latest.reviews.find(({ author }) => author === who).edits.push({ at: post(who).at }),
      comments: () => begin(latest.comments),
      annotates: () =>
        begin(latest.reviews.find(({ author }) => author === who)?.comments ?? latest.comments, { path: 'a' }),
      replies: () => thread.list.push({ ...post(who, 'Words'), replyTo: thread.root.id }),
      mentions: () => (thread = { list: latest.comments, root: post(who, `@${whom}`) }).list.push(thread.root),
      adds: () => Object.assign(thread.root, { body: `@${whom}` }).edits.push({ at: post(who).at, body: `@${whom}` }),
      resolves: () => (thread.root.resolved = true),
      merges: () => merges.push({ author: who }),
    }
    acts[does]()
  }
  return {
    kind: 'patch',
    id: '0',
    author: 'author',
    status: 'open',
    assignees: [],
    revisions,
    merges,
    timeline,
    ...more,
  }
}

export function circumstances({ ci = 'none', conflicts = false, heldUp = false, ...more } = {}) {
  return {
    delegates: ['delegate', 'second'],
    onlyRebased: (from, to) => from.change === to.change,
    ci: () => ({
      ...noCi,
      state: ci.split(' ')[0],
      untrusted: ci.endsWith('stranger'),
      byAuthor: ci.endsWith('author'),
    }),
    conflicts: () => conflicts,
    isHeldUp: () => heldUp,
    mentions: ({ body }, nid) => body.includes(`@${nid}`),
    ...more,
  }
}

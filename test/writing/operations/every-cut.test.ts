import { existsSync, readdirSync } from 'node:fs'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { connectedPeers, publish } from '../../../sandbox/network.ts'
import { Sandbox } from '../../../sandbox/sandbox.ts'
import { until } from '../../../sandbox/until.ts'
import { postsOf } from '../../../src/model/cobs/cob'
import { publishResult } from '../../../src/writing/ci-result'
import { castVote, proposeChange } from '../../../src/writing/identity-changes'
import { noticeUnfinished } from '../../../src/writing/operations/perform'
import { planPush } from '../../../src/writing/proposing/plan'
import { openPatch, revisePatch } from '../../../src/writing/proposing/propose'
import { planRebase, rebasePatch } from '../../../src/writing/rebasing'
import { cut } from '../../support/cutting'
import { openBox, updateIdentity } from '../../support/merging'

// A few kinds of operation are cut off at a seeded choice of their child processes. EVERY_CUT=1 takes all of both.
// Processes are counted for as long as it is saved, since nothing before or after that writes to Radicle.
const isFull = process.env.EVERY_CUT !== undefined

const sandbox = new Sandbox({ copies: true })
let peers
beforeAll(async () => void (peers = await connectedPeers(sandbox)))
afterAll(() => sandbox.close())

const newPatch = ({ maintainer }, name) => maintainer.openPatch(name, { [name]: 'new\n' })

function patchBehind(pair, name) {
  const { maintainer } = pair
  maintainer.git('switch', '--create', name, 'main')
  maintainer.commit(name, { [name]: 'first\n' })
  maintainer.commit('Again', { [name]: 'second\n' })
  const id = maintainer.pushPatch(`patch.message=${name}`)
  maintainer.git('switch', 'main')
  maintainer.commit('Meanwhile', { meanwhile: name })
  maintainer.pushMain()
  return { id }
}

/** `drafts` gives the words as places and contents. The first is sent. */
const sending = (drafts, kind = 'patch', prepare = newPatch) => ({
  prepare,
  write: (host, made, name) => {
    for (const draft of drafts(made, name)) host.drafts.save(host.refOf(made.id, kind), ...draft)
  },
  show: (host, made, name) => () => host.send(made.id, drafts(made, name)[0][0], undefined, kind),
})

const held = ({ id, head }, box) => [
  { type: 'inline', revision: id, location: { commit: head, path: 'a', side: 'new' }, pending: true, box },
  { text: `Remark ${box}` },
]

const pushing = (push) => async (host, made, name) => {
  const source = { repository: host.repository, copy: host.copy, branch: made.branch }
  const wish = { target: 'main', patch: made.id }
  const shown = { ...wish, key: (await planPush(source, wish)).key }
  return () => push(host.publisher, source, shown, name)
}

const merging = (method, prepare = patchBehind) => ({
  prepare,
  show: async (host, { id }) => {
    const shown = await host.show(id, method)
    return () => host.press(shown)
  },
})

const kinds = {
  'a comment': sending(({ id }) => [[{ type: 'comment', revision: id }, { text: 'Wörter' }]]),
  'an edit': sending(({ id }, name) => [
    [
      { type: 'edit', post: id },
      { title: `${name} edited`, text: 'Anew' },
    ],
  ]),
  'a review': sending((made) => [
    [
      { type: 'review', revision: made.id },
      { text: 'Summary', verdict: 'accept' },
    ],
    held(made, 'one'),
    held(made, 'two'),
  ]),
  'a thread’s Done': {
    prepare: (pair, name) => {
      const { id } = newPatch(pair, name)
      const review = pair.maintainer.act(id, { type: 'review', revision: id, verdict: 'reject' })
      return { id, post: pair.maintainer.act(id, { type: 'review.comment', review, body: 'Why?' }) }
    },
    show: (host, made) => () => host.run('markThreadDone', made),
  },
  'a new issue': sending(
    (_, name) => [[{ type: 'new' }, { title: name, text: 'long '.repeat(5000) }]],
    'issue',
    () => ({ id: '' }),
  ),
  'a change of status': {
    prepare: newPatch,
    show:
      (host, { id }) =>
      () =>
        host.intend(id, { type: 'status', status: 'archived' }),
  },
  'a new patch': {
    prepare: ({ maintainer }, name) => {
      maintainer.git('switch', '--create', name, 'main')
      maintainer.commit('Work', { [name]: '' })
      return { branch: name }
    },
    write: (host, _, name) =>
      host.drafts.save(host.refOf(name), { type: 'new' }, { title: `${name} "Größe"`, text: 'A\nb' }),
    show: pushing(openPatch),
  },
  'a new revision': {
    prepare: (pair, name) => {
      const { id } = newPatch(pair, name)
      pair.maintainer.commit('More', { [name]: 'more\n' })
      return { id, branch: pair.maintainer.git('branch', '--show-current') }
    },
    write: (host, { id, branch }) => host.drafts.save(host.refOf(id), { type: 'revision', branch }, { text: 'A\nb' }),
    show: pushing(revisePatch),
  },
  'Rebase Patch': {
    prepare: patchBehind,
    show: async (host, { id }) => {
      const { key } = (await planRebase(host.repository, id)).rebasing
      return () => rebasePatch(host.merger, id, key)
    },
  },
  'Rebase and Merge': merging('rebase'),
  Squash: merging('squash'),
  'Merge Commit': merging('merge'),
  'an identity change': {
    prepare: () => ({}),
    show: async (host, _, name) => {
      const { current } = await host.repository.identity.read()
      return () => proposeChange(host.queue, host.repository, current, { ...current.document, description: name })
    },
  },
  'a vote': {
    first: async ({ maintainer, contributor }) => {
      updateIdentity(maintainer, '--delegate', `did:key:${contributor.peer.nid}`)
      await arrival(maintainer, contributor, true)
      contributor.pushMain()
    },
    prepare: async ({ maintainer, contributor }, name) => {
      updateIdentity(contributor, '--payload', 'xyz.radicle.project', 'description', JSON.stringify(name))
      await arrival(contributor, maintainer, true)
      return {}
    },
    show: async (host) => {
      const { id } = (await host.repository.identity.read()).revisions.at(-1)
      return () => castVote(host.queue, host.repository, id, 'accept')
    },
  },
  'a test result': {
    prepare: newPatch,
    show:
      (host, { head }, name) =>
      () =>
        publishResult(host.queue, host.repository, { commit: head, title: name, result: 'passed' }),
  },
}

async function arrival(from, to, announce = false) {
  if (announce) from.announce()
  const signed = (checkout) => checkout.storageGit('rev-parse', `refs/namespaces/${from.peer.nid}/refs/rad/sigrefs`)
  await until(`the writes of ${from.peer.alias} on the other node`, () => signed(from) === signed(to))
}

/** All that storage holds of one case, in words that are the same for every case. */
async function stateOf({ repository }, { maintainer }, name, start) {
  await repository.reader.loadIssues()
  await repository.reader.refresh()
  const cobs = [...repository.patches.all.value, ...repository.issues.all.value].filter(({ title }) =>
    title.includes(name),
  )
  const { revisions } = await repository.identity.read()
  const heads = cobs.flatMap((cob) => cob.revisions?.[0].head ?? [])
  await repository.jobs.load(heads)
  const state = {
    runs: heads.flatMap((head) => repository.jobs.of(head).runs.map(({ result }) => result ?? 'running')),
    cobs: cobs.map((cob) => ({
      title: cob.title,
      status: cob.status,
      posts: [...postsOf(cob)]
        .map(({ type, post }) => [type, post.body, post.verdict, post.resolved, post.edits.length])
        .sort(),
      merged: cob.merges?.map(({ revision }) => cob.revisions.findIndex(({ id }) => id === revision)),
      isLinked: maintainer.git('config', '--list').includes(cob.id),
    })),
    main: maintainer.storageGit('log', '--first-parent', '--format=%s', '--name-only', `${start}..main`),
    proposals: revisions.filter(({ document }) => document.description === name).map(({ state }) => state),
  }
  return JSON.stringify(state)
    .replaceAll(name, 'case')
    .replace(/patch [0-9a-f]{7}/g, 'patch')
}

const sample = ['a review', 'a new issue', 'a new patch', 'Rebase and Merge', 'a vote']

test.each(isFull ? Object.keys(kinds) : sample)(
  '%s that is cut off is finished by a new window, as if undisturbed',
  { timeout: isFull ? 3_600_000 : 120_000 },
  async (kindName) => {
    const kind = kinds[kindName]
    const pair = await publish(peers, { a: 'a\n' }, `kind-${Object.keys(kinds).indexOf(kindName)}`)
    const { maintainer, contributor } = pair
    await kind.first?.(pair)
    let cases = 0

    const attempt = async (how, number) => {
      const name = `case-${++cases}-`
      maintainer.git('fetch', '--quiet', maintainer.peer.storage(maintainer.rid), 'main')
      maintainer.git('checkout', '--quiet', '-B', 'main', 'FETCH_HEAD')
      const made = await kind.prepare(pair, name)
      const start = maintainer.storageGit('rev-parse', 'main')
      const options = { dataDir: sandbox.folder('data', maintainer.rid.slice(4), name) }
      let host = await openBox(maintainer, options)
      const before = await stateOf(host, pair, name, start)
      kind.write?.(host, made, name)
      await host.drafts.flush()
      const press = await kind.show(host, made, name)
      let count = 0
      const { folder } = host.queue.context.operations
      const cutting = cut(host, how, () => existsSync(folder) && readdirSync(folder).length > 0 && ++count === number)
      await Promise.race([cutting.died, press().catch((error) => (cutting.hit ? undefined : Promise.reject(error)))])
      const processes = count

      if (how) {
        host.close()
        host = await openBox(maintainer, options)
        await noticeUnfinished(host.queue, host.repository)
        if (host.queue.unfinished.value.length > 0) await host.run('finishWrite')
        // A write that was never saved, or that failed with nothing done, is pressed again.
        else if ((await stateOf(host, pair, name, start)) === before) await (await kind.show(host, made, name))()
      }
      const where = `${how} at process ${number}: ${cutting.hit}`
      expect(host.drafts.all.value, `drafts after ${where}`).toEqual([])
      expect(await host.queue.savedFor(host.repository), `operations after ${where}`).toEqual([])
      await arrival(maintainer, contributor).catch((cause) =>
        Promise.reject(new Error([where, ...host.log.lines.slice(-8)].join('\n'), { cause })),
      )
      const state = await stateOf(host, pair, name, start)
      host.close()
      return { state, before, processes, where }
    }

    const { state, before, processes: count } = await attempt(undefined, 0)
    expect(state, 'the undisturbed run').not.toBe(before)
    const hows = ['kill', 'fail']
    const cuts = isFull
      ? hows.flatMap((how) => Array.from({ length: count }, (_, index) => [how, index + 1]))
      : fc.sample(fc.tuple(fc.constantFrom(...hows), fc.noBias(fc.integer({ min: 1, max: count }))), {
          numRuns: 1,
          seed: fc.readConfigureGlobal().seed + Object.keys(kinds).indexOf(kindName),
        })
    if (isFull) console.log(`${kindName}: ${count} processes`)
    for (const [how, number] of cuts) {
      const disturbed = await attempt(how, number).catch((error) => ({
        state: '{}',
        where: `${how} at ${number}: ${error.stack}`,
      }))
      expect.soft(JSON.parse(disturbed.state), disturbed.where).toEqual(JSON.parse(state))
    }
  },
)

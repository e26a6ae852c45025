import { describe, expect, test } from 'vitest'
import { patchList } from '../../src/app/lists/patch-list'
import { open, project, startHost } from '../support/host'
import { settledChoices } from '../support/live-list'
import { drawRows } from '../support/rows'
import { dismiss } from '../support/ui'

/** An open patch with a discussion, and an archived one whose title has one of its words. */
async function withPatches(options?) {
  const { maintainer, contributor } = project()
  const start = maintainer.git('rev-parse', 'HEAD')
  contributor.git('switch', '--create', 'wire')
  const commit = contributor.commit('Split the frames\n\nA zeppelin was lost.', { 'src/wire.rs': 'frames\n' })
  contributor.commit('Tidy', { 'a.txt': 'tidy\n' })
  const id = contributor.pushPatch('patch.message=Mend the wire', 'patch.message=It drops a marmot.')
  const post = maintainer.comment(id, `${'So far so good. '.repeat(9)}The naïve timer races 内存泄漏 here.`)
  const other = contributor.openPatch('Stop the timer', { 'b.txt': 'b\n' })
  contributor.act(other.id, { type: 'lifecycle', state: { status: 'archived' } })
  return { maintainer, contributor, start, commit, id, post, other, host: await open(maintainer, options) }
}

/** What the box of a command offers for each text. */
async function offered(host, run, ...texts) {
  const found = {}
  host.ui.answer(async ({ list }) => {
    for (const text of texts)
      found[text] = (await settledChoices(list, text)).map(({ label, detail }) =>
        detail ? `${label} | ${detail}` : label,
      )
    return dismiss
  })
  await expect(run()).rejects.toThrow('dismissed')
  return found
}

async function goTo(host, typed, command = 'goToPatch') {
  host.ui.answer({ typed })
  await host.run(command)
  return host.ui.shown.at(-1)
}

describe('goToPatch', () => {
  test('finds each kind of text, titles first, and opens where the words are', async () => {
    const { maintainer, host, id, post, commit } = await withPatches()
    const review = maintainer.act(id, { type: 'review', revision: id, verdict: 'accept', summary: 'Splendid.' })
    await host.patch(id)
    const comment = expect.stringMatching(/^Mend the wire \| maintainer commented: ….*The naïve timer races/)
    const expected = {
      timer: ['Stop the timer', comment],
      'NAIVE 泄漏': [comment],
      'mend races': [comment],
      '"races timer"': ['No patch has these words'],
      marmot: ['Mend the wire | Description: It drops a marmot.'],
      splendid: ['Mend the wire | maintainer reviewed: Splendid.'],
      zeppelin: [`Mend the wire | Commit ${commit.slice(0, 7)}: Split the frames A zeppelin was lost.`],
      'wire.rs': ['Mend the wire | Changes src/wire.rs'],
      'marmot zeppelin': ['Mend the wire | Description: It drops a marmot.'],
      archived: ['Stop the timer'],
    }
    expect(await offered(host, () => host.run('goToPatch'), ...Object.keys(expected))).toEqual(expected)

    expect(await goTo(host, 'races')).toMatchObject({ type: 'showPage', what: [{ id }, { post }] })
    expect(await goTo(host, 'splendid')).toMatchObject({ type: 'showPage', what: [{ id }, { post: review }] })
    expect(await goTo(host, 'wire.rs')).toMatchObject({ type: 'showDiff', what: { 1: { path: 'src/wire.rs' } } })
    expect(await goTo(host, 'zeppelin')).toMatchObject({ type: 'showDiffs', what: { 2: 'Split the frames' } })
  })

  test('finds a patch by its id, a comment’s or a commit’s, and says when none brought a commit', async () => {
    const { maintainer, host, id, post, commit, other, start } = await withPatches()
    maintainer.git('fetch', maintainer.peer.storage(maintainer.rid), other.head)
    maintainer.commit('Move on', { 'c.txt': 'c\n' })
    maintainer.git('cherry-pick', other.head)
    maintainer.pushMain()

    expect(await goTo(host, `\`patch/${id.slice(0, 7)}\``)).toMatchObject({ what: [{ id }] })
    expect(await goTo(host, post)).toMatchObject({ what: [{ id }, { post }] })
    expect(await goTo(host, commit.slice(0, 8))).toMatchObject({ what: [{ id }] })
    await host.run('goToPatch', maintainer.git('rev-parse', 'HEAD'))
    expect(host.ui.shown.at(-1), 'a copy on main').toMatchObject({ what: [{ id: other.id }] })
    expect(await goTo(host, start)).toMatchObject({ type: 'showDiffs', what: { 2: 'Start the project' } })
    expect(host.ui.told.at(-1).message).toContain(`No patch brought commit ${start.slice(0, 7)}`)
    await expect(goTo(host, '1'.repeat(40))).rejects.toThrow('No patch or pushed commit here has the id 1111111')
  })

  test('opens a link from storage, in a window that has no repository', async () => {
    const { sandbox, maintainer } = project()
    const id = maintainer.openIssue('It is slow', 'Very.')
    const host = startHost(sandbox, maintainer.peer.env, [])
    const link = `<https://explorer.example/nodes/seed.example/${maintainer.rid}/issues/${id}>.`
    expect(await goTo(host, link)).toMatchObject({ what: [{ rid: maintainer.rid, kind: 'issue', id }] })
  })
})

test('viewIssue searches comments, and takes in one that arrives while it is open', async () => {
  const { maintainer } = project()
  const id = maintainer.openIssue('It is slow', 'On a marmot.')
  const host = await open(maintainer)
  let post
  host.ui.answer(async ({ list }) => {
    expect(await settledChoices(list, 'quokka')).toMatchObject([{ label: 'No issue has these words' }])
    post = maintainer.act(id, { type: 'comment', body: 'On a quokka too.', replyTo: id }, 'issue')
    await expect.poll(() => list.choicesFor('quokka').choices).toMatchObject([{ label: 'It is slow' }])
    return { typed: 'quokka' }
  })
  await host.run('viewIssue')
  expect(host.ui.shown).toMatchObject([{ what: [{ kind: 'issue', id }, { post }] }])
})

test('the filter reads paths and comments, completes its terms, and is edited while it is on', async () => {
  const { maintainer, host, id } = await withPatches()
  const list = patchList(host.app)
  const titles = () => JSON.stringify(drawRows(list.rows())).match(/(?<="label":")(Mend the wire|Stop the timer)/g)
  const filter = (...answers) => (host.ui.answer(...answers), list.askForFilter())

  await filter({ typed: 'pa', pick: 'path:' }, { typed: 'path:wi', pick: 'src/wire.rs' })
  expect(host.ui.asked.at(-1).value, 'a name leaves the box open').toBe('path:')
  expect(titles()).toEqual(['Mend the wire'])

  await filter('is:archived')
  expect(list.query.value).toBe('path:src/wire.rs is:archived')
  await filter('Remove path:src/wire.rs')
  expect(list.query.value, 'a term that is on is taken out').toBe('is:archived')
  await filter({ typed: 'timer -is:open,me', pick: 'is:merged' })
  expect(list.query.value).toBe('timer -is:open,merged')

  await filter({ typed: 'comment:naive -comment:marmot' })
  expect(titles()).toEqual(['Mend the wire'])
  await filter({ typed: 'colour:red' })
  expect(list.message()).toContain('“colour:red” is an unknown term')

  await filter({ typed: 'is:landed' })
  expect(titles()).toBeNull()
  maintainer.commit('Take it by hand', { 'src/wire.rs': 'frames\n', 'a.txt': 'tidy\n' })
  maintainer.pushMain()
  await host.patch(id)
  await expect.poll(titles).toEqual(['Mend the wire'])
})

test('a command that names no patch takes the one in front, if it can be used on that', async () => {
  const { host, id, other } = await withPatches()
  host.ui.focus(host.refOf(other.id))
  await host.run('copyPatchId')
  expect(host.ui.clipboard).toBe(other.id)
  host.ui.answer('bug')
  await host.run('editLabels')
  expect((await host.patch(other.id)).labels).toEqual(['bug'])

  host.ui.answer(dismiss)
  await expect(host.run('copyPatchId', { asks: true }), 'a click that lost its row').rejects.toThrow('dismissed')

  host.ui.answer(dismiss, dismiss)
  for (const command of ['archivePatch', 'viewPatchDetails']) {
    await expect(host.run(command)).rejects.toThrow('dismissed')
    expect(host.ui.asked.at(-1).choices, command).toMatchObject([{ value: { cob: { id } } }])
  }
})

test('a trusted node is understood in any spelling, and a wrong entry is named', async () => {
  const { maintainer, contributor } = project()
  const { nid } = contributor.peer
  const host = await open(maintainer, { settings: { 'ci.trustedNodes': [`"did:key:${nid}",`, 'ci-node'] } })
  expect(host.settings.ci.value.trustedNodes).toEqual([nid])
  expect(host.ui.told).toMatchObject([{ type: 'warn', message: expect.stringContaining('“ci-node”') }])
})

import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { decodeAddress, encodeAddress } from '../src/git/file-address'
import { matches, parseFilter } from '../src/model/cobs/filter'
import { pageStateSchema } from '../src/protocol/messages'
import { Attachments } from '../src/saved/attachments'
import { Drafts } from '../src/saved/drafts'
import { MergeInProgress } from '../src/saved/merge-record'
import { UnannouncedMark } from '../src/saved/unannounced'
import { Viewed } from '../src/saved/viewed'
import { Scheduler } from '../src/system/scheduler'
import { plainHistory } from './support/history'
import { newSandbox } from './support/host'
import { story } from './support/story'

// `data`, the file address and the manifest's lists come from the code of release 1.0.0, commit 6342106. The page
// state and the merge record have every field of that release's schemas. Release 1.1.1 is commit 6b13244, and what it
// stored is opened in released.test.ts.
const fixtures = join(import.meta.dirname, 'fixtures', 'release-1.0.0')
const json = (path) => JSON.parse(readFileSync(path, 'utf8'))

describe.each(['1.0.0', '1.1.1'])('of release %s, the manifest still has', (release) => {
  const released = json(join(import.meta.dirname, 'fixtures', `release-${release}`, 'manifest.json'))
  const { contributes, scripts } = json('package.json')

  test.each(
    [
      ['commands', contributes.commands.map(({ command }) => command)],
      ['views', contributes.views['radicle-patches'].map(({ id }) => id)],
      ['scripts', Object.keys(scripts)],
      ['keys', contributes.keybindings.map(({ command, key, mac }) => ({ command, key, mac }))],
    ].filter(([kind]) => kind in released),
  )('all %s', (kind, now) => {
    expect(now).toEqual(expect.arrayContaining(released[kind]))
  })

  test('all settings, with their defaults', () => {
    const defaults = Object.entries(contributes.configuration.properties).map(([name, setting]) => [
      name,
      setting.default,
    ])
    // A broker ends a run after 60 minutes, so the released 120 showed a run that was over as running.
    const corrected = { 'radicle.ci.stalledAfterMinutes': 60 }
    expect(Object.fromEntries(defaults)).toMatchObject({ ...released.settings, ...corrected })
  })
})

describe('the filter terms of 1.1.1 still choose:', () => {
  const finds = (term, { steps = '', ci = 'none', standing = '', ...fields } = {}) => {
    const patch = story(steps, { id: 'abcdef0123', title: 'Sample', labels: [], status: 'draft', ...fields })
    const context = { me: 'other', nameOf: (nid) => `${nid}-alias`, ciOf: () => ci, holds: (held) => held === standing }
    return matches(parseFilter(term), patch, context)
  }

  test.each([
    ...['is:my-turn', 'is:ready', 'is:conflicting'].map((standing) => [standing, { standing }]),
    ...['open', 'merged', 'archived'].map((status) => [`is:${status}`, { status }]),
    ['is:draft', {}, { status: 'open' }],
    ['is:closed', { kind: 'issue', status: 'solved' }],
    ['is:solved', { kind: 'issue', status: 'solved' }],
    ['is:awaiting-my-review', { status: 'open' }, { status: 'open', steps: 'other accepts' }],
    ...['me', 'other', 'other-alias'].flatMap((name) => [
      [`author:${name}`, { author: 'other' }],
      [`assignee:${name}`, { assignees: ['other'] }],
    ]),
    ['label:bug', { labels: ['Bug'] }],
    ...['passed', 'failed', 'running', 'stalled'].map((ci) => [`ci:${ci}`, { ci }]),
    ['ci:none', {}, { ci: 'passed' }],
    ['two WORDS', { title: 'Words, two of them' }],
    ['1234', { id: '1234567890' }],
  ])('%s', (term, chosen, left = {}) => {
    expect(finds(term, chosen), 'a patch that it describes').toBe(true)
    expect(finds(term, left), 'another').toBe(false)
  })
})

describe('what 1.0.0 stored opens whole:', () => {
  const { id, rid, nid, head, fileAddress, pageState } = json(join(fixtures, 'sample.json'))
  const dataDir = () => {
    const folder = newSandbox().folder('data')
    cpSync(join(fixtures, 'data'), folder, { recursive: true })
    return folder
  }
  const started = (Store, folder) => {
    const store = new Store(folder, new Scheduler())
    onTestFinished(() => store.dispose())
    return store
  }

  test('a pending review, with its comment and its attachment', async () => {
    const folder = dataDir()
    const drafts = started(Drafts, folder)
    await drafts.ready
    const owner = { rid, kind: 'patch', id }
    const { content } = drafts.get(owner, { type: 'review', revision: id })
    const [attached] = new Attachments(folder).filesFor(content.attachments)
    expect(content).toMatchObject({ verdict: 'accept', text: expect.stringContaining('Sample summary') })
    expect(readFileSync(attached.path, 'utf8')).toBe('Sample attachment\n')
    expect(drafts.get(owner, { type: 'inline', box: 'sample' })).toMatchObject({
      place: { pending: true, location: { commit: head, path: 'a.txt', side: 'new', lines: { first: 2, last: 2 } } },
      content: { text: 'Sample pending comment' },
    })
  })

  test('viewed files', async () => {
    const { diffs, series, commit } = plainHistory()
    const change = { 'a.txt': 'one\n2\n', 'b.txt': 'new\n', 'c.bin': '\0\x01', 'old.txt': null, 'new.txt': 'moved\n' }
    const revision = series(commit(undefined, { 'a.txt': 'one\ntwo\n', 'old.txt': 'moved\n' }), [['Change', change]])
    const viewed = started(Viewed, dataDir())
    await expect
      .poll(() => viewed.progress(diffs, { id, revisions: [revision] }))
      .toEqual({ paths: new Set(['a.txt', 'c.bin', 'new.txt']), total: 4 })
  })

  test('the mark of unannounced writes', () => {
    expect(new UnannouncedMark(dataDir(), nid, rid).exists()).toBe(true)
  })

  test('a merge record', async () => {
    const merge = new MergeInProgress(fixtures)
    await merge.reload()
    expect(merge.record.value).toEqual(json(merge.file))
  })

  test('a page’s state, in the host and in the page', async () => {
    vi.stubGlobal('window', new EventTarget())
    onTestFinished(() => void vi.unstubAllGlobals())
    expect(v.parse(pageStateSchema, pageState).subject).toEqual(pageState.subject)
    const host = await import('../webviews/host')
    host.connect({ getState: () => pageState })
    expect(host.restored).toEqual(pageState)
  })

  test('the address of a file in an open tab', () => {
    expect(encodeAddress(decodeAddress(fileAddress))).toBe(fileAddress)
  })
})

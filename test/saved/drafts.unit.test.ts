import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { Drafts } from '../../src/saved/drafts'
import { Scheduler } from '../../src/system/scheduler'
import { newSandbox } from '../support/host'

vi.mock('node:fs/promises', { spy: true })

const id = 'a'.repeat(40)
const owner = { rid: 'rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5', kind: 'patch', id }
const [comment, edit] = [
  { type: 'comment', revision: id },
  { type: 'edit', post: id },
]
const texts = (drafts) => drafts.all.value.map(({ content }) => content.text).sort()

function setUp() {
  const sandbox = newSandbox()
  const window = async () => {
    const drafts = new Drafts(sandbox.root, new Scheduler())
    sandbox.onClose(() => (drafts.dispose(), drafts.flush()))
    await drafts.ready
    return drafts
  }
  return { window, folder: join(sandbox.root, 'drafts', 'v1') }
}

async function twoWindows() {
  const { window } = setUp()
  const [one, two] = [await window(), await window()]
  one.save(owner, comment, { text: 'From one' })
  two.save(owner, edit, { text: 'From two' })
  return { one, two }
}

test('two windows keep each other’s drafts', async () => {
  const { one, two } = await twoWindows()
  await expect.poll(() => texts(one)).toEqual(['From one', 'From two'])
  await expect.poll(() => texts(two)).toEqual(['From one', 'From two'])
})

test('a window follows a discard in another', async () => {
  const { one, two } = await twoWindows()
  await expect.poll(() => texts(two)).toContain('From one')
  two.discard(owner, comment)
  await expect.poll(() => texts(one)).toEqual(['From two'])
})

test('what is typed while a draft is being sent stays', async () => {
  const drafts = await setUp().window()
  const sent = drafts.save(owner, comment, { text: 'Sent' })
  drafts.save(owner, comment, { text: 'Sent, and more' })
  await drafts.settle(sent)
  expect(texts(drafts)).toEqual(['Sent, and more'])
})

test('a damaged file is set aside whole, and hides no other', async () => {
  const { window, folder } = setUp()
  const first = await window()
  first.save(owner, comment, { text: 'Sound' })
  await first.flush()
  first.dispose()
  writeFileSync(join(folder, 'cut.json'), '{"content":{"text":"Half a th')
  const drafts = await window()
  expect(texts(drafts)).toEqual(['Sound'])
  expect(readFileSync(drafts.damaged.value[0], 'utf8')).toContain('Half a th')
})

test('a folder that cannot be written says so, and gets the text once it can', async () => {
  const { window, folder } = setUp()
  const drafts = await window()
  drafts.save(owner, comment, { text: 'Before' })
  await drafts.flush()
  // A file in its place shuts the folder for root too, which permissions do not.
  renameSync(folder, `${folder}-away`)
  writeFileSync(folder, '')
  drafts.save(owner, edit, { text: 'During' })
  await expect.poll(() => drafts.problem.value).toBeDefined()
  expect(texts(drafts)).toEqual(['Before', 'During'])
  rmSync(folder)
  await expect.poll(async () => texts(await window())).toEqual(['Before', 'During'])
  await expect.poll(() => drafts.problem.value).toBeUndefined()
})

test.runIf(process.platform === 'linux')('a full disk leaves the earlier text whole', async () => {
  const { window, folder } = setUp()
  const drafts = await window()
  drafts.save(owner, comment, { text: 'Before' })
  await drafts.flush()
  const real = await vi.importActual('node:fs/promises')
  open.mockImplementation(() => real.open('/dev/full', 'w'))
  drafts.save(owner, comment, { text: 'Before, and after' })
  await expect.poll(() => drafts.problem.value).toContain('no space left on device')
  expect(texts(await window())).toEqual(['Before'])
  open.mockRestore()
  await expect.poll(async () => texts(await window())).toEqual(['Before, and after'])
  expect(readdirSync(folder)).toHaveLength(1)
})

test('drafts stored in format 1 open whole, each at its place', async () => {
  const { window, folder } = setUp()
  const fixtures = join(import.meta.dirname, '..', 'fixtures', 'drafts-v1')
  cpSync(fixtures, folder, { recursive: true })
  const drafts = await window()
  const stored = readdirSync(fixtures).map((name) => JSON.parse(readFileSync(join(fixtures, name), 'utf8')))
  expect(new Set(stored.map(({ place }) => place.type)).size).toBe(7)
  expect(stored.map((draft) => drafts.get(draft.owner, draft.place))).toEqual(stored)
})

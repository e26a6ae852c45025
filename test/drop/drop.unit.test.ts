import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { topicHtml } from '../../src/app/page/drop-topic'
import { readDrop, spanOfTopic } from '../../src/drop/read-drop'
import { changedFiles } from '../../src/git/changes'
import { Git } from '../../src/git/git'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { cloneDrop, dropFixtures } from '../support/drop'
import { newLog, newSandbox } from '../support/host'

const recorded = (name) =>
  readFileSync(join(dropFixtures, `${name}.jsonl`), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))

function setUp() {
  const sandbox = newSandbox()
  const { path, run } = cloneDrop(sandbox)
  return { run, git: Git.inWorkingCopy(new Runner(newLog(), sandbox.env, new Scheduler()), path) }
}

test('topics and notes equal the recorded output of it', async () => {
  const drop = await readDrop(setUp().git)
  expect(drop.topics.map(({ id, subject }) => ({ topic: id, subject }))).toEqual(recorded('topic-ls'))
  for (const topic of drop.topics) {
    const ours = topic.notes.map(({ id, author, at, patch, replyTo, message }) => ({
      header: {
        ...{ id, author, time: new Date(at).toISOString().replace('.000', ''), 'in-reply-to': replyTo },
        patch: { id: patch, tips: drop.patches.get(patch).tips.map(({ ref }) => ref) },
      },
      message,
    }))
    expect(ours).toEqual(recorded(`topic-show-${topic.id.slice(0, 7)}`))
  }
})

test('a topic has the changes of its patch', async () => {
  const { git } = setUp()
  const drop = await readDrop(git)
  const { base, head } = await spanOfTopic(
    git,
    drop,
    drop.topics.find(({ subject }) => subject === 'Spell out five'),
  )
  expect(await changedFiles(git, base, head)).toMatchObject([{ status: 'modified', counts: { added: 1, removed: 1 } }])
})

test('an unknown note is shown as unknown, and its words as text', async () => {
  const { git, run } = setUp()
  const blob = run(['hash-object', '-w', '--stdin'], '{"_type":"<b>poll</b>"}')
  const tree = run(['mktree'], `100644 blob ${blob}\tm\n`)
  const join = run([
    'commit-tree',
    tree,
    '-p',
    run(['commit-tree', tree, '-m', 'Note']),
    '-m',
    `Join\n\nPatch: ${'0'.repeat(64)}`,
  ])
  run(['update-ref', 'refs/it/topics/00', join])
  const drop = await readDrop(git)
  expect(topicHtml(drop, drop.topics[0])).toContain('Unknown note (&#60;b&#62;poll&#60;/b&#62;).')
})

test('an unknown layout gets a message', async () => {
  const { git, run } = setUp()
  run(['update-ref', 'refs/it/topics/00', 'HEAD'])
  await expect(readDrop(git)).rejects.toThrow('laid out in a way that is not known')
})

test('a repository with no log has no drop', async () => {
  const { git, run } = setUp()
  run(['update-ref', '-d', 'refs/it/patches'])
  expect(await readDrop(git)).toBeUndefined()
})

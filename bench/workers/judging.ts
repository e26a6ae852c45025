// Moves the target to each commit that it is given. Prints, for each, the milliseconds until every open patch is judged
// against it, and those that one `git merge-tree` for each patch takes. The two must agree on what conflicts.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { latestRevision } from '../../src/model/cobs/patch'
import { startHost } from './host'

const host = startHost()

/** In a repository of its own, as the extension does it, so that nothing is written to storage. */
function oneByOne(storage: string, target: string, heads: string[]) {
  const cwd = mkdtempSync(join(process.env.RAD_HOME, 'baseline-'))
  execFileSync('git', ['init', '--bare', '--quiet'], { cwd })
  const env = { ...process.env, GIT_ALTERNATE_OBJECT_DIRECTORIES: join(storage, 'objects') }
  execFileSync('git', ['fetch', '--quiet', '--no-tags', process.cwd(), target], { cwd, env })
  const flags = ['merge-tree', '--write-tree', '--name-only', '--no-messages']
  const started = performance.now()
  const conflicts = heads.map((head) => spawnSync('git', [...flags, target, head], { cwd, env }).status === 1)
  return { baseline: performance.now() - started, conflicts }
}

async function measure(targets: string[]) {
  const { patches, mergeFacts, storage } = await host.when(() => true)
  const all = patches.all.value
  // As the rows ask.
  const judged = (expected: boolean[]) =>
    host.when(() => all.map((patch) => mergeFacts.conflicts(patch)).join() === expected.join())
  await judged(all.map(() => false))
  const heads = all.map((patch) => latestRevision(patch).head)
  const rounds = []
  for (const target of targets) {
    const { baseline, conflicts } = oneByOne(storage.dir, target, heads)
    const pushed = once(spawn('git', ['push', '-o', 'no-sync', 'rad', `${target}:main`], { stdio: 'ignore' }), 'exit')
    await judged(conflicts)
    const ms = Date.now() - statSync(join(storage.dir, 'refs', 'heads', 'main')).mtimeMs
    await pushed
    rounds.push({ ms, baseline, patches: all.length, conflicts: conflicts.filter(Boolean).length })
  }
  return rounds
}

void measure(process.argv.slice(2)).then(host.finish)

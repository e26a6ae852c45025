import { expect, test } from 'vitest'
import { Git } from '../../src/git/git'
import { readHead } from '../../src/git/head'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { newLog, project } from '../support/host'

test('HEAD is read on a branch, detached, before a first commit, and beside things of its name', async () => {
  const { maintainer } = project({ HEAD: 'a file\n' })
  const git = Git.inWorkingCopy(new Runner(newLog(), maintainer.peer.env, new Scheduler()), maintainer.path)
  const commit = maintainer.git('rev-parse', 'HEAD')
  expect(await readHead(git)).toMatchObject({ commit, branch: 'main', remote: { name: 'rad', rid: maintainer.rid } })

  maintainer.git('switch', '--create', 'caffè/latte')
  maintainer.git('tag', 'caffè/latte')
  expect(await readHead(git)).toMatchObject({ commit, branch: 'caffè/latte' })
  maintainer.git('update-ref', 'refs/tags/HEAD', commit)
  expect(await readHead(git)).toMatchObject({ commit, branch: 'caffè/latte' })
  maintainer.git('update-ref', '-d', 'refs/tags/HEAD')

  maintainer.git('switch', '--detach')
  expect(await readHead(git)).toMatchObject({ commit, branch: undefined })
  maintainer.git('switch', '--orphan', 'empty')
  expect(await readHead(git)).toMatchObject({ commit: undefined, branch: 'empty' })
})

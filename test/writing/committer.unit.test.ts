import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { Git } from '../../src/git/git'
import { readCommits } from '../../src/git/series'
import { keyFile } from '../../src/radicle/profile'
import { commitReplay, withCommitter } from '../../src/writing/committer'
import { plainHistory } from '../support/history'
import { newSandbox } from '../support/host'

/** Rebases a commit that has headers of its own, as a person with these settings. */
async function rebased(settingsIn) {
  const { diffs, commit, git } = plainHistory()
  const sandbox = newSandbox()
  const [root, radHome] = [sandbox.folder('copy'), sandbox.folder('home')]
  const run = (file, args, input?) => execFileSync(file, args, { cwd: root, env: sandbox.env, input }).toString().trim()
  run('git', ['init', '--quiet'])
  mkdirSync(dirname(keyFile(radHome)))
  for (const key of [keyFile(radHome), 'own-key']) run('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key])
  for (const setting of Object.entries({ 'user.name': 'Zoë', ...settingsIn(radHome) }))
    run('git', ['config', ...setting])

  const base = commit(undefined, { a: '' })
  const headers =
    'change-id zxcv\nx-note one\n two\ngpgsig -----BEGIN SSH SIGNATURE-----\n old\n -----END SSH SIGNATURE-----'
  const raw = `${git('cat-file', 'commit', commit(base, { b: '' })).replace('\n\n', `\n${headers}\n\n`)}\n\n# kept\n`
  const id = run('git', ['--git-dir', diffs.storage.dir, 'hash-object', '-w', '-t', 'commit', '--stdin'], raw)
  const scratch = await diffs.scratch()
  const old = (await readCommits(scratch, [id])).get(id)
  const copy = Git.inWorkingCopy(scratch.runner, root)
  const made = await withCommitter({ copy, scratch, radHome, signing: {} }, (make) =>
    commitReplay(make, [{ commit: old, tree: old.tree, message: old.message }], commit(base, { c: '' })),
  )
  const signers = join(root, 'signers')
  const verify = (key) => {
    writeFileSync(signers, `sample@example.com ${readFileSync(`${key}.pub`, 'utf8')}`)
    return scratch.with({ 'gpg.ssh.allowedSignersFile': signers }).text(['log', '-1', '--format=%G?', made.get(id)])
  }
  return { text: await scratch.text(['cat-file', 'commit', made.get(id)]), verify, root, radHome }
}

test('a rebased commit keeps its change-id and other headers, and loses its old signature', async () => {
  const { text } = await rebased(() => ({}))
  expect(text).toMatch(/\ncommitter Zoë .*\nchange-id zxcv\nx-note one\n two\n\nBase\n\n# kept$/)
})

test.each([
  ['a key named from the working copy', () => 'own-key', ({ root }) => join(root, 'own-key')],
  ['the Radicle key', (radHome) => `${keyFile(radHome)}.pub`, ({ radHome }) => keyFile(radHome)],
])('it keeps them when it is signed with %s', async (_, named, keyOf) => {
  const made = await rebased((home) => ({
    'commit.gpgSign': 'true',
    'gpg.format': 'ssh',
    'user.signingKey': named(home),
  }))
  expect(made.text).toMatch(/\nauthor Sample .*\ncommitter Zoë .*\nchange-id zxcv\nx-note one\n two\ngpgsig /)
  expect(made.text).toMatch(/\n\nBase\n\n# kept$/)
  expect(await made.verify(keyOf(made))).toBe('G')
})

import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Checkout } from '../../../sandbox/checkout.ts'
import { Peer } from '../../../sandbox/peer.ts'
import { until } from '../../../sandbox/until.ts'
import { publishRepository } from '../../../src/writing/pushing'
import { newSandbox, startHost } from '../../support/host'
import { openBox, patchBehind, published, setHook } from '../../support/merging'

const passphrase = 'sample passphrase'
const unlocked = { ask: async () => ({ passphrase, remember: false }) }
const allHooks =
  'commit-msg pre-push reference-transaction post-merge pre-receive update post-receive post-update post-index-change'.split(
    ' ',
  )

/** Hooks for every repository of the person's, each of which notes its name and any passphrase that it can see. */
function spyWithHooks(sandbox, checkout) {
  const [folder, notes] = [sandbox.folder('hooks'), join(sandbox.root, 'notes')]
  for (const name of allHooks)
    setHook(checkout, name, `cat >/dev/null; echo "${name} $RAD_PASSPHRASE" >>${notes}`, folder)
  appendFileSync(sandbox.env.GIT_CONFIG_GLOBAL, `[core]\nhooksPath = ${folder}\n`)
  checkout.git('config', 'core.hooksPath', folder)
  return () => readFileSync(notes, 'utf8')
}

test.each(['rebase', 'merge'])(
  'a %s is signed with a Radicle key that only the editor has unlocked',
  async (method) => {
    const { sandbox, maintainer, id } = patchBehind('b.txt', passphrase)
    const key = readFileSync(join(maintainer.peer.home, 'keys', 'radicle.pub'), 'utf8')
      .split(' ')
      .slice(0, 2)
      .join(' ')
      .trim()
    writeFileSync(join(sandbox.root, 'signers'), `sample@example.com ${key}\n`)
    // As `rad init --setup-signing` leaves them.
    const settings = {
      'user.signingKey': key,
      'gpg.format': 'ssh',
      'commit.gpgsign': 'true',
      'gpg.ssh.program': 'ssh-keygen',
      'gpg.ssh.allowedSignersFile': join(sandbox.root, 'signers'),
    }
    for (const setting of Object.entries(settings)) maintainer.git('config', ...setting)
    await (await openBox(maintainer, unlocked)).merge(id, method)
    expect(maintainer.git('log', '-1', '--format=%G?', published(maintainer))).toBe('G')
  },
)

test('a commit that git cannot sign is not published unsigned', async () => {
  const { maintainer, id, main } = patchBehind()
  maintainer.git('config', 'commit.gpgSign', 'true')
  maintainer.git('config', 'gpg.program', 'false')
  await expect((await openBox(maintainer)).merge(id, 'squash')).rejects.toThrow('sign')
  expect(published(maintainer)).toBe(main)
})

test.each(['pre-push', 'commit-msg'])(
  'a %s hook refuses in its own words, with the key unlocked by passphrase',
  async (name) => {
    const { maintainer, id, main } = patchBehind('b.txt', passphrase)
    setHook(maintainer, name, 'echo not today >&2; exit 1')
    await expect((await openBox(maintainer, unlocked)).merge(id, 'squash')).rejects.toThrow(
      `Your ${name} hook refused: not today`,
    )
    expect(published(maintainer)).toBe(main)
  },
)

test('hooks are found where git finds them, and get the arguments and input that it gives', async () => {
  const { sandbox, maintainer, id, main } = patchBehind()
  const notes = join(sandbox.root, 'notes')
  maintainer.write({ '.hooks/keep': '' })
  maintainer.git('config', 'core.hooksPath', '.hooks')
  setHook(maintainer, 'commit-msg', 'echo "Change-Id: I1" >>"$1"', join(maintainer.path, '.hooks'))
  setHook(
    maintainer,
    'pre-push',
    `read from id to old; echo "$PWD $1 $2 $id $to $old $(git log -1 --format=%s $id)" >${notes}`,
    join(maintainer.path, '.hooks'),
  )
  await (await openBox(maintainer)).merge(id, 'squash')
  const url = maintainer.git('remote', 'get-url', '--push', 'rad')
  expect(readFileSync(notes, 'utf8')).toBe(
    `${maintainer.path} rad ${url} ${published(maintainer)} refs/heads/main ${main} Change\n`,
  )
  expect(maintainer.storageGit('log', '-1', '--format=%B', 'main')).toContain('Change-Id: I1')
})

test('nothing is pushed when the patch moves while a hook runs', async () => {
  const { maintainer, contributor, id, main } = patchBehind()
  contributor.commit('Slipped in', { 'c.txt': '' })
  setHook(
    maintainer,
    'pre-push',
    `RAD_HOME=${contributor.peer.home} git -C ${contributor.path} push -o no-sync -o patch.message=More rad HEAD:refs/heads/patches/${id}`,
  )
  await expect((await openBox(maintainer)).merge(id)).rejects.toMatchObject({ code: 'moved' })
  expect(published(maintainer)).toBe(main)
})

test('no hook sees the passphrase in a merge', async () => {
  const { sandbox, maintainer, id } = patchBehind('b.txt', passphrase)
  const notes = spyWithHooks(sandbox, maintainer)
  await (await openBox(maintainer, unlocked)).merge(id, 'squash')
  expect(notes()).toContain('pre-push')
  expect(notes()).not.toContain(passphrase)
})

test('publishing a repository asks the pre-push hook, and no hook sees the passphrase', async () => {
  const sandbox = newSandbox()
  const checkout = new Checkout(new Peer(sandbox, 'maintainer', passphrase), 'sample')
  checkout.git('init')
  const commit = checkout.commit('Start')
  const notes = spyWithHooks(sandbox, checkout)
  const { workspace, installation } = startHost(sandbox, checkout.peer.env, [checkout.path])
  const [copy, profile] = [
    await until('the copy', () => workspace.copies.value?.[0]),
    await until('rad', () => installation.profile),
  ]
  const details = { name: 'sample', description: '', defaultBranch: 'main', visibility: 'private', commit }
  await publishRepository(profile, copy, details, { signing: { RAD_PASSPHRASE: passphrase } })
  expect(checkout.git('remote')).toBe('rad')
  expect(notes()).toContain('pre-push')
  expect(notes()).not.toContain(passphrase)
})

const oddSettings = `[color]
ui = always
[core]
abbrev = 5
commentChar = C
quotePath = true
[commit]
cleanup = strip
[i18n]
logOutputEncoding = UTF-16
commitEncoding = ISO-8859-1
[log]
showSignature = true
decorate = full
date = relative
[merge]
ff = false
verifySignatures = true
autoStash = true
renames = false
default = binary
[branch "main"]
mergeOptions = --squash
[push]
gpgSign = true
pushOption = unknown
followTags = true
recurseSubmodules = check
[fetch]
prune = true
pruneTags = true
[protocol]
version = 0
allow = never
[safe]
bareRepository = explicit
[status]
showUntrackedFiles = no
branch = true
[trailer]
separators = "#"
[url "/nowhere/"]
pushInsteadOf = rad://
`

test.each(['rebase', 'squash'])('ordinary git settings change nothing in a %s', async (method) => {
  const { sandbox, maintainer, contributor, id } = patchBehind()
  contributor.commit('Größe\n\nAcked-by: Zoë <zoe@example.com>', { 'b.txt': null, 'moved.txt': 'b\n' })
  contributor.revise(id)
  const odd = join(sandbox.root, 'odd')
  writeFileSync(odd, readFileSync(sandbox.env.GIT_CONFIG_GLOBAL, 'utf8') + oddSettings)
  const box = await openBox(maintainer, { env: { GIT_CONFIG_GLOBAL: odd } })
  expect(await box.merge(id, method)).toMatchObject({ type: 'merged', local: { type: 'current' } })
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(published(maintainer))
  expect(maintainer.git('show', 'HEAD:moved.txt')).toBe('other')
  expect(maintainer.git('log', '-1', '--format=%B')).toContain('Acked-by: Zoë')
})

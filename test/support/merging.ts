import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { latestRevision } from '../../src/model/cobs/patch'
import { mergePatch } from '../../src/writing/merging/merge'
import { planMerge } from '../../src/writing/merging/plan'
import { open, project } from './host'

/** A host on a working copy, with the two steps of the box: `show` a merge, and `press` its button. */
export async function openBox(checkout, options = {}) {
  const host = await open(checkout, options)
  const merger = { repository: host.repository, copy: host.copy, queue: host.queue, signer: host.signer }
  const show = async (id, method?) => {
    const revision = latestRevision(await host.patch(id)).id
    return { ...(await planMerge(host.repository, id, revision, method)).landing, patch: id }
  }
  const press = (shown, more = {}) => mergePatch(merger, { ...shown, ...more })
  return { ...host, merger, show, press, merge: async (id, method?, more?) => press(await show(id, method), more) }
}

/** A contributor's patch to a.txt, which main has left behind with a change to `meanwhile`. */
export function patchBehind(meanwhile = 'b.txt', passphrase = '') {
  const { sandbox, maintainer, contributor } = project({ 'a.txt': 'a\n', 'b.txt': 'b\n' }, passphrase)
  const patch = contributor.openPatch('Change', { 'a.txt': 'changed\n' })
  const main = maintainer.commit('Meanwhile', { [meanwhile]: 'other\n' })
  maintainer.pushMain()
  return { sandbox, maintainer, contributor, main, ...patch }
}

/** Opens a patch on top of the branch that is checked out. */
export function stackPatch(checkout, message, files, ...options) {
  const base = checkout.git('rev-parse', 'HEAD')
  checkout.git('switch', '--no-track', '--create', message.replaceAll(' ', '-'))
  const head = checkout.commit(message, files)
  return { id: checkout.pushPatch(...(options.length > 0 ? options : [`patch.base=${base}`])), head }
}

export function setHook(checkout, name, script, folder = join(checkout.path, '.git', 'hooks')) {
  writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 })
}

export function updateIdentity(checkout, ...flags) {
  checkout.rad(
    'id',
    'update',
    '--repo',
    checkout.rid,
    '--title',
    'Sample',
    '--description',
    'Sample',
    ...flags,
    '--no-confirm',
  )
}

export function setRule(checkout, pattern, rule) {
  updateIdentity(checkout, '--payload', 'xyz.radicle.crefs', 'rules', JSON.stringify({ [pattern]: rule }))
}

export const published = (checkout, branch = 'main') => checkout.storageGit('rev-parse', branch)

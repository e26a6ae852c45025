import { readFile, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { unchanged, type Clearance } from '../../compare/gate'
import { referenceOf } from '../../compare/reference'
import { Trials } from '../../compare/trial-merge'
import { bringCommits, keepCommit, unmergedFiles } from '../../git/branches'
import type { Git } from '../../git/git'
import { splitNames } from '../../git/names'
import { findRevision, isActive, latestRevision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { listOf } from '../../model/text'
import type { MergeRecord } from '../../saved/merge-record'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { land, type Merger, type MergeResult } from './land'
import { commitChecked } from './merge'
import { readSeriesOf } from './series'
import { holds, readTarget } from './target'

// Finishes or undoes a merge that release 1.0 began in the working copy itself. Its record may be long out of date,
// so only what git confirms to be that merge's own work is pushed or taken back.

interface Standing {
  record: MergeRecord
  /** Reads both storage and the working copy. */
  joint: Git
  head: string
  /** What the merge gives by itself. */
  trial: { tree: string; conflicts: string[] }
  /** The branch's tip, when the merge has been committed. */
  made: string | undefined
}

async function differences(git: Git, command: string, ...args: string[]): Promise<string[]> {
  return splitNames(await git.bytes([command, '--name-only', '-z', '--no-renames', ...args, '--']))
}

async function strangers({ joint, trial }: Pick<Standing, 'joint' | 'trial'>, tree: string): Promise<string[]> {
  return (await differences(joint, 'diff-tree', '-r', trial.tree, tree)).filter(
    (path) => !trial.conflicts.includes(path),
  )
}

/** Undefined when git knows nothing of the merge any more. */
async function standingOf(repository: Repository, copy: WorkingCopy): Promise<Standing | undefined> {
  await copy.refresh()
  const record = copy.merge.record.value
  if (!record) throw new Failure('invalid', 'No merge of a patch is under way here.')
  const { git } = copy
  const head = findRevision(repository.require({ kind: 'patch', id: record.patch }), record.revision)?.head
  const tip = await git.commitOf(`refs/heads/${record.branch}`)
  const joint = await repository.diffs.scratchWith(copy.layout.commonDir)
  if (head === undefined || tip === undefined || !(await joint.commitOf(record.before))) return undefined
  const trial = await new Trials(repository.diffs, joint, await repository.mergeFacts.settings()).merge(
    record.before,
    head,
  )
  const standing = { record, joint, head, trial, made: undefined }
  if (tip === record.before) {
    const squash = await readFile(join(copy.layout.gitDir, 'SQUASH_MSG'), 'utf8').catch(() => '')
    const underWay = record.records === undefined ? squash.includes(head) : (await git.commitOf('MERGE_HEAD')) === head
    return underWay && copy.head.value?.branch === record.branch ? standing : undefined
  }
  const parents = (await joint.lines(['rev-parse', `${tip}^@`])).join()
  const isForward = tip === head && record.records === head
  const isAnothers =
    record.records !== undefined && tip === record.records && (await repository.storage.commitOf(tip)) !== undefined
  const isOwn = parents === (record.records === undefined ? record.before : `${record.before},${head}`)
  // Where every file conflicts, the files cannot tell a squash from other work.
  const message = await joint.text(['log', '-1', '--format=%B', tip, '--'])
  const named =
    record.records !== undefined ||
    message.includes(record.patch) ||
    message.includes(head) ||
    trial.conflicts.length === 0
  return isForward || isAnothers || (isOwn && named && (await strangers(standing, tip)).length === 0)
    ? { ...standing, made: tip }
    : undefined
}

async function leaveMerge({ git, layout }: WorkingCopy): Promise<void> {
  await git.text(['merge', '--quit'])
  await rm(join(layout.gitDir, 'SQUASH_MSG'), { force: true })
}

async function commitIndex(merger: Merger, standing: Standing): Promise<string> {
  const { record, joint, head, trial } = standing
  const { git } = merger.copy
  const conflicts = await unmergedFiles(git)
  if (conflicts.length > 0) throw new Failure('invalid', `Resolve and stage ${listOf(conflicts)} first.`)
  const tree = await git.text(['write-tree'])
  const others = await strangers(standing, tree)
  if (others.length > 0)
    throw new Failure(
      'invalid',
      `What is staged in ${listOf(others)} is not part of the merge. Unstage it, or undo the merge.`,
    )
  const marked: string[] = []
  for (const path of trial.conflicts) {
    if (/^<{7} .*^>{7} /ms.test((await joint.attempt(['cat-file', 'blob', `${tree}:${path}`])).stdout.toString()))
      marked.push(path)
  }
  if (marked.length > 0) throw new Failure('invalid', `Conflict markers are left in ${listOf(marked)}.`)
  const [, name, email] = /^(.*) <(.*)>$/.exec(record.author ?? '') ?? []
  const parents = record.records === undefined ? [record.before] : [record.before, head]
  const author = name && email !== undefined ? { name, email } : undefined
  return commitChecked(merger, joint, { tree, parents, message: record.message, author })
}

/** The person resolved the conflicts with their own git, so those files are theirs to decide. */
async function clearanceOf(repository: Repository, { record, trial }: Standing, shown: string): Promise<Clearance> {
  const patch = repository.require({ kind: 'patch', id: record.patch })
  const { trials, parts } = await readSeriesOf(repository, { patch, revision: latestRevision(patch) }, record.before)
  const { tree, conflicts } = await referenceOf(trials, record.before, parts, new Map())
  return { tree, conflicts, answered: trial.conflicts, shown }
}

export async function continueInWorkingCopy(merger: Merger): Promise<MergeResult> {
  const { repository, copy } = merger
  const standing = await standingOf(repository, copy)
  if (!standing) {
    await copy.merge.clear()
    throw new Failure(
      'invalid',
      'git is no longer in the middle of that merge, so nothing was pushed. Merge from the patch’s page.',
    )
  }
  const { record, joint, made } = standing
  const confirm = async () => {
    const patch = repository.require({ kind: 'patch', id: record.patch })
    const target = await readTarget(repository, record.branch)
    if (made !== undefined && (await holds(repository, target.onto, made))) return { target, pushed: true }
    const same =
      isActive(patch) &&
      latestRevision(patch).id === record.revision &&
      repository.targetBranchOf(patch) === record.branch
    if (same && target.onto === record.before && target.stray === undefined) return { target, pushed: false }
    throw new Failure(
      'moved',
      `The patch or ${record.branch} has moved since this merge began, so nothing was pushed. Undo it, and merge from the patch’s page.`,
    )
  }
  const result = await land(merger, record.patch, confirm, async ({ target, pushed }) => {
    const commit = made ?? (await commitIndex(merger, standing))
    const marks = [{ patch: record.patch, revision: record.revision, commit: record.records ?? commit }]
    const tip = pushed ? target.onto : commit
    const tree = await joint.treeOf(tip)
    const clearance = pushed ? unchanged(tree) : await clearanceOf(repository, standing, tree)
    return { tip, marks, source: joint, clearance }
  })
  if (made === undefined) {
    await bringCommits(copy.git, repository.storage, [result.tip])
    await copy.git.text(['update-ref', `refs/heads/${record.branch}`, result.tip, record.before])
    await leaveMerge(copy)
  }
  await copy.merge.clear()
  return { ...result, local: { type: 'current' } }
}

/** Puts back the files that the merge changed, but for those that merged cleanly and were edited since. */
async function takeBackFiles({ git }: WorkingCopy, { joint, record, trial }: Standing): Promise<void> {
  const seeing = git.with({}, { GIT_ALTERNATE_OBJECT_DIRECTORIES: join(joint.dir, 'objects') })
  await git.attempt(['update-index', '-q', '--refresh'])
  const edited = [
    ...(await differences(seeing, 'diff-index', '--cached', trial.tree)),
    ...(await differences(git, 'diff-files')),
  ]
  const changed = await differences(joint, 'diff-tree', '-r', record.before, trial.tree)
  const paths = [...new Set([...trial.conflicts, ...changed.filter((path) => !edited.includes(path))])]
  const on = async (args: string[], chosen: string[]) => {
    const input = chosen.join('\0')
    if (input)
      await git.text(['--literal-pathspecs', ...args, '--pathspec-from-file=-', '--pathspec-file-nul'], { input })
  }
  const existed = new Set(splitNames(await joint.bytes(['ls-tree', '-r', '-z', '--name-only', record.before])))
  await on(
    ['rm', '--quiet', '--force', '--ignore-unmatch'],
    paths.filter((path) => !existed.has(path)),
  )
  await on(
    ['restore', '--staged', '--worktree', '--no-recurse-submodules', `--source=${record.before}`],
    paths.filter((path) => existed.has(path)),
  )
}

/** `forgotten` when nothing of the merge was left to take back. `kept` names a branch that keeps resolved conflicts. */
export function undoInWorkingCopy(
  repository: Repository,
  copy: WorkingCopy,
): Promise<{ forgotten: boolean; kept?: string | undefined }> {
  return copy.exclusively(async () => {
    const { git } = copy
    const standing = await standingOf(repository, copy)
    let kept: string | undefined
    if (standing?.made !== undefined) {
      const { made, record, trial } = standing
      if (await holds(repository, (await readTarget(repository, record.branch)).onto, made))
        throw new Failure('invalid', `${record.branch} has been pushed already. Continue the merge to record it.`)
      if (trial.conflicts.length > 0) kept = await keepCommit(git, made)
      if (copy.head.value?.branch === record.branch) {
        // Unlike any reset, this keeps what is staged, and refuses to touch an edited file.
        await git.attempt(['update-index', '-q', '--refresh'])
        await git.text(['read-tree', '-m', '-u', '--no-recurse-submodules', made, record.before])
        await git.text(['update-ref', `refs/heads/${record.branch}`, record.before, made])
      } else await git.text(['branch', '--force', '--no-track', record.branch, record.before])
    } else if (standing) {
      await takeBackFiles(copy, standing)
      await leaveMerge(copy)
    }
    await copy.merge.clear()
    return { forgotten: !standing, kept }
  })
}

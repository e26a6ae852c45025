import { join } from 'node:path'
import { unmergedFiles } from '../git/branches'
import { requireCommits } from '../git/changes'
import { gitFailure, type Git } from '../git/git'
import { noMergeSettings, type MergeSettings } from '../git/merge-settings'
import { splitNames } from '../git/names'
import { hashOf, withTemporaryFolder } from '../system/files'
import { attributeFilesOf, openAttributeFolder, withMergeSettings } from './attribute-folder'
import type { Diffs } from './diffs'
import { openWorktree, writeStandIn, type Span } from './scratch'

export interface Trial {
  /** With conflict markers, where there are conflicts. */
  tree: string
  conflicts: string[]
}

const timeoutMs = 300_000
const flags = ['--name-only', '--no-messages', '-z']

/** Leaves `worktree` in the middle of merging `theirs` into `ours`, by the rules of a trial. Gives the files that conflict. */
export async function beginMergeIn(
  worktree: Git,
  ours: string,
  theirs: string,
  settings = noMergeSettings,
): Promise<string[]> {
  const git = await withMergeSettings(worktree, settings)
  await git.text(['checkout', '--quiet', '--force', '--detach', ours], { timeoutMs })
  const outcome = await git.attempt(['merge', '--no-commit', '--no-ff', theirs], { timeoutMs })
  const conflicts = await unmergedFiles(git)
  if (outcome.code !== 0 && (await git.commitOf('MERGE_HEAD')) === undefined) throw gitFailure(outcome)
  return conflicts
}

function trialOf(tree: string, isClean: boolean, names: readonly string[]): Trial {
  const files = names.filter(Boolean)
  // A conflict over a renamed folder can name no file.
  return { tree, conflicts: isClean || files.length > 0 ? files : ['a renamed folder'] }
}

/** Reads what `git merge-tree --stdin` printed before it ended. */
function parseTrials(output: Buffer): Trial[] {
  const trials: Trial[] = []
  const fields = splitNames(output)
  for (let at = 0, end = fields.indexOf(''); end > at; at = end + 1, end = fields.indexOf('', at)) {
    const [status, tree = '', ...names] = fields.slice(at, end)
    trials.push(trialOf(tree, status === '1', names))
  }
  return trials
}

/**
 * Merges commits in the scratch repository, with no checkout. Files merge as they would in the person's working copy
 * with `ours` checked out.
 */
export class Trials {
  private readonly trees = new Map<string, Promise<string>>()

  constructor(
    readonly diffs: Diffs,
    readonly scratch: Git,
    private readonly settings: MergeSettings,
  ) {}

  static async open(diffs: Diffs, settings: MergeSettings): Promise<Trials> {
    return new Trials(diffs, await diffs.scratch(), settings)
  }

  /** Keeps an answer that depends on `inputs` and on how files merge. */
  remember<T>(question: string, inputs: unknown, read: () => Promise<T>): Promise<T> {
    return this.diffs.remember(`${question} ${hashOf(inputs, this.settings)}`, read)
  }

  treeOf(commit: string): Promise<string> {
    const tree = this.trees.get(commit) ?? this.scratch.treeOf(commit)
    this.trees.set(commit, tree)
    return tree
  }

  async standIn(tree: string, parents: readonly string[]): Promise<string> {
    const commit = await writeStandIn(this.scratch, tree, parents)
    this.trees.set(commit, Promise.resolve(tree))
    return commit
  }

  /**
   * The two commits whose merge brings the change from the commit `base` to the tree `theirs` into the tree `ours`. Each
   * has `base` as its only parent, since git before 2.40 cannot be told the merge base.
   */
  sidesOf(base: string, ours: string, theirs: string): Promise<[ours: string, theirs: string]> {
    return Promise.all([this.standIn(ours, [base]), this.standIn(theirs, [base])])
  }

  async merge(ours: string, theirs: string): Promise<Trial> {
    const git = await this.gitFor(ours)
    const outcome = await git.attempt(['merge-tree', '--write-tree', ...flags, ours, theirs], { timeoutMs })
    const [tree, ...names] = splitNames(outcome.stdout)
    if (tree && (outcome.code === 0 || outcome.code === 1)) return trialOf(tree, outcome.code === 0, names)
    if (outcome.code === 129 || outcome.stderr.includes('--write-tree')) return this.mergeInWorktree(ours, theirs)
    throw gitFailure(outcome)
  }

  /** Merges each head into `ours`, in one process. Undefined for one that git cannot merge at all. */
  async mergeEach(ours: string, heads: readonly string[]): Promise<(Trial | undefined)[]> {
    const trials: (Trial | undefined)[] = []
    while (trials.length < heads.length) {
      const pairs = heads.slice(trials.length).map((head) => `${ours} ${head}\n`)
      const git = await this.gitFor(ours)
      const { stdout } = await git.attempt(['merge-tree', '--stdin', ...flags], { input: pairs.join(''), timeoutMs })
      trials.push(...parseTrials(stdout))
      // git stops at a pair that it cannot merge, and before 2.39 takes no list at all.
      const stuck = heads[trials.length]
      if (stuck !== undefined) trials.push(await this.merge(ours, stuck).catch(() => undefined))
    }
    return trials
  }

  private async gitFor(ours: string): Promise<Git> {
    const tree = await this.treeOf(ours)
    const files = await this.diffs.remember(`attribute files ${tree}`, () => attributeFilesOf(this.scratch, tree))
    return openAttributeFolder(this.scratch, files, this.settings)
  }

  /** For a git before 2.38, whose `merge-tree` cannot do it. */
  private mergeInWorktree(ours: string, theirs: string): Promise<Trial> {
    return withTemporaryFolder(async (folder) => {
      const objects = { GIT_OBJECT_DIRECTORY: join(this.scratch.dir, 'objects') }
      const worktree = (await openWorktree(this.scratch, folder)).with({}, objects)
      const conflicts = await beginMergeIn(worktree, ours, theirs, this.settings)
      if (conflicts.length > 0) await worktree.text(['add', '--update'], { timeoutMs })
      return { tree: await worktree.text(['write-tree']), conflicts }
    })
  }
}

/** The tree that `span` would have had on another base: what a later revision is fairly compared with. */
export async function treeOnBase(diffs: Diffs, span: Span, base: string): Promise<Trial> {
  const trials = await Trials.open(diffs, noMergeSettings)
  await requireCommits(trials.scratch, [span.base, span.head, base])
  const [ours, theirs] = await Promise.all([trials.treeOf(base), trials.treeOf(span.head)])
  return trials.merge(...(await trials.sidesOf(span.base, ours, theirs)))
}

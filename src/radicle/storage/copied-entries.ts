import type { Git } from '../../git/git'
import type { SignedRun } from './job'
import type { Tips } from './signed-refs'

interface Trees {
  atTips: Set<string>
  repeated: Set<string>
}

/**
 * A node builds on whatever others added to a job, which can carry a copy of its own old run into its own namespace.
 * A copy has the tree of its original. It is never the entry that the node's signed refs name.
 */
export class CopiedEntries {
  private readonly byNode = new Map<string, Promise<Trees>>()

  constructor(
    private readonly storage: Git,
    private readonly tips: ReadonlyMap<string, Tips>,
  ) {}

  forget(): void {
    this.byNode.clear()
  }

  async without(runs: readonly SignedRun[]): Promise<SignedRun[]> {
    const genuine = []
    for (const signed of runs) if (signed.atTip || !(await this.isCopy(signed))) genuine.push(signed)
    return genuine
  }

  private async isCopy({ run, trees }: SignedRun): Promise<boolean> {
    const reading = this.byNode.get(run.node) ?? this.read(run.node)
    this.byNode.set(run.node, reading)
    const { atTips, repeated } = await reading.catch((error: unknown) => {
      this.forget()
      throw error
    })
    // Where the original cannot be told from its copy, a pass is dropped and a failure kept.
    return trees.some((tree) => atTips.has(tree) || (run.result === 'passed' && repeated.has(tree)))
  }

  private async read(node: string): Promise<Trees> {
    const jobs = [...this.tips].flatMap(([id, tips]) => {
      const tip = tips.get(node)
      return tip === undefined ? [] : { id, tip }
    })
    const input = jobs.map(({ id, tip }) => `${tip}\n^${id}\n`).join('')
    const output = await this.storage.text(['rev-list', '--ignore-missing', '--format=%T', '--stdin'], { input })
    const tips = new Set(jobs.map((job) => job.tip))
    const seen = new Set<string>()
    const trees: Trees = { atTips: new Set(), repeated: new Set() }
    for (const [, entry = '', tree = ''] of output.matchAll(/^commit (\w+)\n(\w+)$/gm)) {
      if (tips.has(entry)) trees.atTips.add(tree)
      ;(seen.has(tree) ? trees.repeated : seen).add(tree)
    }
    return trees
  }
}

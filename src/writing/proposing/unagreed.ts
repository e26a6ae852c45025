import type { Git } from '../../git/git'
import type { UnagreedBranch } from '../../model/changes/push-plan'
import { ruleFor } from '../../model/merging/branch-rules'
import { count } from '../../model/text'
import { pushCommand, ruleCommand } from '../../radicle/rule-command'
import { targetBranches, type Source } from './plan'

const mostBranches = 50

async function explain(
  { repository, copy }: Source,
  name: string,
): Promise<Pick<UnagreedBranch, 'reason' | 'commands'>> {
  const { allowed, threshold } = ruleFor(repository.requireProject(), name)
  const push = pushCommand(copy.remoteName, name)
  if (allowed.length > 0)
    return {
      reason: `Its rule needs ${count(threshold, 'person', 'people')} to have pushed it since the rule was made, and that has not happened yet.`,
      commands: allowed.includes(repository.profile.nid) ? push : undefined,
    }
  const reason = 'The repository’s identity has no rule that says who may merge into it.'
  if (!repository.actor.isDelegate) return { reason: `${reason} Ask a delegate to add one.` }
  const { current } = await repository.identity.read()
  return { reason, commands: `${ruleCommand(current, name)}\n${push}` }
}

/** The branches that delegates have published and that cannot be a patch's target, and whether `head` was begun on one. */
export async function unagreedBranches(source: Source, joint: Git, head: string, target: string) {
  const { repository, branch } = source
  const [targets, agreed] = await Promise.all([targetBranches(repository), repository.branchHead(target)])
  const { delegates } = repository.requireProject()
  const published = [...repository.refs.objects.branch]
    .map(([name, tips]) => ({ name, tip: delegates.map((nid) => tips.get(nid)).find(Boolean) }))
    .filter(({ name, tip }) => tip !== undefined && !targets.includes(name) && name !== branch)
  const found: UnagreedBranch[] = []
  for (const { name, tip = '' } of published.slice(0, mostBranches)) {
    const fork = await joint.ask(['merge-base', tip, head]).catch(() => undefined)
    if (fork === undefined || fork === head) continue
    // A branch that has no commit of its own yet shows only by where it stands.
    const isOrigin =
      !(await joint.isAncestor(fork, agreed)) ||
      (fork === tip && fork === (await joint.ask(['merge-base', agreed, head])))
    found.push({ name, ...(isOrigin && (await explain(source, name))) })
  }
  return found
}

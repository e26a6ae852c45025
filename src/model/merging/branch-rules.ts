/** Who may move a branch, and how many of them must agree on a commit. */
export interface BranchRule {
  allowed: readonly string[]
  threshold: number
}

/** What a repository's identity says about its branches. */
export interface Governance {
  defaultBranch: string
  delegates: readonly string[]
  /** How many must merge a patch as the same commit before Radicle calls it merged. */
  threshold: number
  /** By ref pattern. */
  rules: Readonly<Record<string, BranchRule>>
}

function fits(pattern: string, ref: string): boolean {
  const star = pattern.indexOf('*')
  if (star < 0) return pattern === ref
  const [before, after] = [pattern.slice(0, star), pattern.slice(star + 1)]
  return ref.startsWith(before) && ref.endsWith(after)
}

/** Radicle's order: more parts first; then, part by part, no star, a later star, and a longer name. */
function bySpecificity(a: string, b: string): number {
  const [left, right] = [a.split('/'), b.split('/')]
  if (left.length !== right.length) return right.length - left.length
  for (const [index, one] of left.entries()) {
    const other = right[index] ?? ''
    const [star, otherStar] = [one.indexOf('*'), other.indexOf('*')]
    if (star < 0 !== otherStar < 0) return star < 0 ? -1 : 1
    const order = star < 0 ? 0 : otherStar - star || other.length - one.length
    if (order !== 0) return order
  }
  return a < b ? -1 : 1
}

/** A branch that no rule covers has no agreed head, and nobody can move it. */
export function ruleFor(
  { defaultBranch, delegates, threshold, rules }: Governance,
  branch = defaultBranch,
): BranchRule {
  if (branch === defaultBranch) return { allowed: delegates, threshold }
  const [pattern = ''] = Object.keys(rules)
    .filter((candidate) => fits(candidate, `refs/heads/${branch}`))
    .sort(bySpecificity)
  return rules[pattern] ?? { allowed: [], threshold: 1 }
}

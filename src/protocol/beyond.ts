import type { RedTarget } from '../model/ci/red-target'
import type { Neighbour } from '../model/merging/landing'

/** What a patch's page says of things outside the patch: its target's CI, and the other open patches. */
export interface Beyond {
  /** Set while CI fails on the target. `after` are the patches that were merged just before it first did. */
  redTarget?: (RedTarget & { after: Neighbour[] }) | undefined
  /** The open patches that it would conflict with, and how many that share a file were not tried. */
  clashes?: { found: { patch: Neighbour; files: string[] }[]; untried: number } | undefined
}

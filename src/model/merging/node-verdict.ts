import type { Ci, JudgedRun } from '../ci/ci'

/**
 * What CI says of a result that the person `nid` has published, or the run that failed it. Gives nothing while there is
 * no word that a merge may rest on, which that of a stranger or of the patch's author is not.
 */
export function nodeVerdict(ci: Ci, nid: string): 'passed' | 'stalled' | JudgedRun | undefined {
  if (ci.untrusted) return undefined
  const deciding = ci.runs.filter(({ decides }) => decides)
  if (ci.state === 'failed') return deciding.find(({ state }) => state === 'failed')
  if (ci.state === 'stalled') return 'stalled'
  // Publishing the result makes the person an author of it, and a broker on their own node still counts.
  const isVouched = !ci.byAuthor || deciding.some(({ node }) => node === nid)
  return ci.state === 'passed' && isVouched ? 'passed' : undefined
}

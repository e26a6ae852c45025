import { findPost, type Cob, type Found } from '../model/cobs/cob'
import { Failure } from '../model/failure'

export function requirePost(cob: Cob, id: string): Found {
  const found = findPost(cob, id)
  if (found) return found
  throw new Failure('not-found', 'The comment, review or revision has been deleted in the meantime.')
}

export function allow(allowed: boolean, who: string): void {
  if (!allowed) throw new Failure('invalid', `Only ${who} can do that.`)
}

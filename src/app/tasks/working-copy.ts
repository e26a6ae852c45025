import { Failure } from '../../model/failure'
import { truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'

/** For what cannot be done from storage. With no working copy in this window, it offers to make one, and throws. */
export async function requireWorkingCopy({ ui }: App, repository: Repository): Promise<void> {
  if (repository.copies.value.length > 0) return
  const need = `This needs a working copy of ${truncate(repository.name, 60)}, and this window has none.`
  const detail =
    'One can be made from what is on this device, with no download. If you have one already, open its folder instead.'
  if (await ui.confirm(need, detail, 'Make Working Copy')) await ui.execute('clone', { rid: repository.rid })
  throw new Failure('cancelled', `${need} Open one, and try again there.`)
}

import { rmSync } from 'node:fs'
import { Checkout } from '../sandbox/checkout.ts'
import { Author, Forge } from '../sandbox/forge.ts'
import { manyPatches } from './fixtures.ts'

/** A repository of 500 patches, among others that each have a stranger's patch. An `id` names a repository and that ref. */
export function amongMany(sandbox, count) {
  const { checkout } = manyPatches(sandbox, 500)
  const author = new Author('stranger')
  const open = Array.from({ length: count - 1 }, (_, index) => {
    const other = Checkout.init(checkout.peer, `other${index}`, { file: 'sample\n' })
    const [forge, base] = [new Forge(other), other.git('rev-parse', 'HEAD')]
    const id = forge.patch(author, `Elsewhere ${index}`, base, forge.commit(author, 'Change', base, { file: '' }))
    forge.flush()
    other.rad('patch', 'cache')
    rmSync(other.path, { recursive: true })
    return { id: `${other.rid} refs/namespaces/${author.nid}/refs/cobs/xyz.radicle.patch/${id}` }
  })
  return { checkout, open }
}

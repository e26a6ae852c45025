import { createHash } from 'node:crypto'
import { cpSync, existsSync, globSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Checkout } from '../sandbox/checkout.ts'
import { Peer } from '../sandbox/peer.ts'
import { cache } from '../sandbox/toolchain/cache.ts'
import { projectRoot } from '../sandbox/toolchain/vsix.ts'

const makers = ['bench/fixtures.ts', 'sandbox/forge.ts', 'sandbox/pack.ts', 'sandbox/toolchain/programs.ts']
const folders = ['maintainer', 'maintainer-work']

function copy(from, to) {
  for (const name of folders) cpSync(join(from, name), join(to, name), { recursive: true, preserveTimestamps: true })
}

/** What `make` gives, from the cache for as long as the code that makes it is unchanged. Only its ids are kept. */
export function kept(sandbox, name, make, ...moreMakers: string[]) {
  const code = [...makers, ...moreMakers].map((file) => readFileSync(join(projectRoot, file), 'utf8')).join()
  const folder = join(cache, 'bench', `${name}-${createHash('sha1').update(code).digest('hex').slice(0, 12)}`)
  if (existsSync(folder)) {
    copy(folder, sandbox.root)
    const { rid, ids } = JSON.parse(readFileSync(join(folder, 'ids.json'), 'utf8'))
    return { checkout: Object.assign(new Checkout(new Peer(sandbox, 'maintainer'), 'sample'), { rid }), ids }
  }
  const { checkout, open } = make()
  const ids = open.map(({ id }) => id)
  for (const older of globSync(join(cache, 'bench', `${name}-*`))) rmSync(older, { recursive: true })
  copy(sandbox.root, `${folder}.new`)
  writeFileSync(join(`${folder}.new`, 'ids.json'), JSON.stringify({ rid: checkout.rid, ids }))
  renameSync(`${folder}.new`, folder)
  return { checkout, ids }
}

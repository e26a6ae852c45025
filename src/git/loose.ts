import { createHash, randomUUID } from 'node:crypto'
import { mkdir, rename, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { deflateSync } from 'node:zlib'
import { statOf } from '../system/files'
import type { Git } from './git'

/** Writes an object into a bare repository of our own. `git hash-object` would take a process for each. */
export async function writeObject(git: Git, type: 'blob' | 'tree' | 'commit', data: Buffer): Promise<string> {
  const object = Buffer.concat([Buffer.from(`${type} ${data.length}\0`), data])
  const id = createHash('sha1').update(object).digest('hex')
  const folder = join(git.dir, 'objects', id.slice(0, 2))
  const file = join(folder, id.slice(2))
  // A power cut can leave an empty file.
  if ((await statOf(file))?.size) return id
  await mkdir(folder, { recursive: true })
  const temporary = join(folder, `tmp_obj_${randomUUID()}`)
  await writeFile(temporary, deflateSync(object))
  await rename(temporary, file)
  return id
}

import { createHash, randomUUID } from 'node:crypto'
import { readFile, stat, type Stats } from 'node:fs'
import { mkdir, mkdtemp, open, rename, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'

export function hashOf(...parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32)
}

// A start asks about a hundred files, most of them missing. Node's promises would take a stack trace for each of those.

/** Undefined when it is missing or out of reach. */
export function statOf(path: string): Promise<Stats | undefined> {
  return new Promise<Stats | undefined>((resolve) => {
    stat(path, (error, info) => {
      resolve(error ? undefined : info)
    })
  }).catch(() => undefined)
}

/** Undefined when it cannot be read. */
export function textOf(path: string): Promise<string | undefined> {
  return new Promise<string | undefined>((resolve) => {
    readFile(path, 'utf8', (error, text) => {
      resolve(error ? undefined : text)
    })
  }).catch(() => undefined)
}

/** A reader, or a crash, sees the old content or the new and never a part. */
export async function replaceFile(path: string, content: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 })
  const temporary = `${path}.${randomUUID()}.tmp`
  try {
    const file = await open(temporary, 'wx', 0o600)
    try {
      await file.writeFile(content)
      await file.datasync()
    } finally {
      await file.close()
    }
    await rename(temporary, path)
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined)
    throw error
  }
}

export async function withTemporaryFolder<T>(use: (folder: string) => Promise<T>, within = tmpdir()): Promise<T> {
  const folder = await mkdtemp(join(within, 'radicle-'))
  try {
    return await use(folder)
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

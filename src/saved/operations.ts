import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import * as v from 'valibot'
import { operationSchema, type Operation } from '../model/operations/operation'
import { hashOf } from '../system/files'
import { writeJson } from './json-file'

function unlessMissing(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
}

function parse(text: string | undefined): Operation[] {
  try {
    return [v.parse(operationSchema, JSON.parse(text ?? ''))]
  } catch {
    return []
  }
}

/** The writes that have been begun and not finished, one file each, shared by every window. */
export class SavedOperations {
  readonly folder: string

  constructor(dataDir: string) {
    this.folder = join(dataDir, 'operations', 'v1')
  }

  /** A file that cannot be opened is an error, since a write that is taken for absent could be made twice. */
  async read(): Promise<Operation[]> {
    const names = (await readdir(this.folder).catch(unlessMissing)) ?? []
    const files = names.filter((name) => name.endsWith('.json')).map((name) => join(this.folder, name))
    return (await Promise.all(files.map((file) => readFile(file, 'utf8').catch(unlessMissing)))).flatMap(parse)
  }

  /** Replaces the one with the same key. */
  write(operation: Operation): Promise<void> {
    return writeJson(this.file(operation), operation)
  }

  remove(operation: Operation): Promise<void> {
    return writeJson(this.file(operation), undefined)
  }

  private file({ nid, rid, key }: Operation): string {
    return join(this.folder, `${hashOf(nid, rid, key)}.json`)
  }
}

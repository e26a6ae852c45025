import { join } from 'node:path'
import pLimit from 'p-limit'
import * as v from 'valibot'
import { mergeMethods, type MergeMethod } from '../model/merging/landing'
import { readJson, writeJson } from './json-file'

const methodSchema = v.object({ version: v.literal(1), method: v.picklist(mergeMethods) })
const messageSchema = v.object({ version: v.literal(1), message: v.string() })

/** What was chosen in the merge box of one repository: the last method, and each message that was edited. */
export class MergeChoices {
  private readonly folder: string
  private readonly inTurn = pLimit(1)

  constructor(dataDir: string, rid: string) {
    this.folder = join(dataDir, 'merge-choices', 'v1', rid.replace('rad:', ''))
  }

  method(): Promise<MergeMethod | undefined> {
    return this.inTurn(async () => (await readJson(join(this.folder, 'method.json'), methodSchema))?.method)
  }

  setMethod(method: MergeMethod): Promise<void> {
    return this.inTurn(() => writeJson(join(this.folder, 'method.json'), { version: 1, method }))
  }

  message(patch: string, method: MergeMethod): Promise<string | undefined> {
    return this.inTurn(async () => (await readJson(this.messageFile(patch, method), messageSchema))?.message)
  }

  setMessage(patch: string, method: MergeMethod, message: string | undefined): Promise<void> {
    const value = message === undefined ? undefined : { version: 1, message }
    return this.inTurn(() => writeJson(this.messageFile(patch, method), value))
  }

  private messageFile(patch: string, method: MergeMethod): string {
    return join(this.folder, `${patch}-${method}.json`)
  }
}

import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import * as v from 'valibot'
import { replaceFile, statOf } from '../system/files'
import { readJson, writeJson } from './json-file'

const choiceSchema = v.object({
  version: v.literal(1),
  runner: v.picklist(['command', 'script', 'adapter', 'node']),
  command: v.optional(v.string()),
})

export type RunnerChoice = Omit<v.InferOutput<typeof choiceSchema>, 'version'>

const logsKept = 20

/** What one repository's tests keep on this machine: where they run, their worktree, and their latest logs. */
export class LocalTests {
  readonly folder: string
  readonly choiceFile: string
  /** Kept between runs, so that builds stay warm. */
  readonly worktree: string
  /** What one run needs. It is emptied before and after. */
  readonly runFolder: string

  constructor(dataDir: string, rid: string) {
    this.folder = join(dataDir, 'tests', 'v1', rid.replace('rad:', ''))
    this.choiceFile = join(this.folder, 'runner.json')
    this.worktree = join(this.folder, 'worktree')
    this.runFolder = join(this.folder, 'run')
  }

  choice(): Promise<RunnerChoice | undefined> {
    return readJson(this.choiceFile, choiceSchema)
  }

  setChoice(choice: RunnerChoice): Promise<void> {
    return writeJson(this.choiceFile, { version: 1, ...choice })
  }

  logFile(commit: string): string {
    return join(this.folder, 'logs', `${commit}.log`)
  }

  async saveLog(commit: string, log: Uint8Array): Promise<void> {
    await replaceFile(this.logFile(commit), log)
    const folder = join(this.folder, 'logs')
    const files = (await readdir(folder)).map((name) => join(folder, name))
    const dated = await Promise.all(files.map(async (file) => ({ file, at: (await statOf(file))?.mtimeMs ?? 0 })))
    for (const { file } of dated.sort((a, b) => b.at - a.at).slice(logsKept)) await rm(file, { force: true })
  }
}

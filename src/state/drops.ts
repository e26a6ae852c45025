import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { shallowReactive } from '@vue/reactivity'
import { logRef, readDrop, type Drop } from '../drop/read-drop'
import { messageOf } from '../model/failure'
import { FileWatch } from '../system/file-watch'
import { coalesce, disposeAll, onChange, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import type { WorkingCopy } from './working-copy'
import type { Workspace } from './workspace'

export type HeldDrop = Drop | { problem: string }

const watched = [logRef, 'refs/it/topics', 'refs/it/branches', 'packed-refs']

/** Asked of the files, so that a repository without a drop costs no process. */
async function mayHoldDrop(commonDir: string): Promise<boolean> {
  const read = (name: string) => readFile(join(commonDir, name), 'latin1').catch(() => '')
  return (
    (await read(logRef)) !== '' ||
    (await read('packed-refs')).includes(` ${logRef}\n`) ||
    (await read('reftable/tables.list')) !== ''
  )
}

export async function dropIn({ layout, git }: WorkingCopy): Promise<HeldDrop | undefined> {
  if (!(await mayHoldDrop(layout.commonDir))) return undefined
  return readDrop(git).catch((error: unknown) => ({ problem: messageOf(error) }))
}

/** The drops that the open working copies hold. They need only git. */
export class Drops {
  readonly byCopy = shallowReactive(new Map<WorkingCopy, HeldDrop>())
  private readonly parts: Disposable[]

  constructor(workspace: Workspace, scheduler: Scheduler) {
    const copies = () => workspace.copies.value ?? []
    const reread = coalesce(async () => {
      for (const copy of this.byCopy.keys()) if (!copies().includes(copy)) this.byCopy.delete(copy)
      for (const copy of copies()) {
        const drop = await dropIn(copy)
        if (drop) this.byCopy.set(copy, drop)
        else this.byCopy.delete(copy)
      }
    })
    const files = () => copies().flatMap(({ layout }) => watched.map((name) => join(layout.commonDir, name)))
    const watch = new FileWatch(scheduler, files, reread, { pollMs: 5000, watchAll: true })
    this.parts = [
      watch,
      onChange(
        () => workspace.copies.value,
        () => void watch.check(),
      ),
    ]
  }

  dispose(): void {
    disposeAll(this.parts)
  }
}

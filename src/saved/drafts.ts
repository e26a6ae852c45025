import { randomUUID } from 'node:crypto'
import { readdir, readFile, rename, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { computed, shallowRef, triggerRef } from '@vue/reactivity'
import * as v from 'valibot'
import type { CobRef } from '../model/cobs/cob'
import { draftSchema, sameOwner, type Content, type Draft, type Place } from '../model/drafts/draft'
import { isBlank, placeKey, sameContent } from '../model/drafts/place'
import { messageOf } from '../model/failure'
import { FileWatch } from '../system/file-watch'
import { hashOf, replaceFile } from '../system/files'
import { coalesce, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'

const retryMs = 1000

function fileName({ rid, kind, id }: CobRef, place: Place): string {
  return `${hashOf(rid, kind, id, placeKey(place))}.json`
}

/** Unsent texts, one file each, shared by every window. What cannot be written stays in memory until it can. */
export class Drafts {
  /** Why drafts are not reaching the disk. */
  readonly problem = shallowRef<string>()
  /** Files that held no readable draft, and were set aside. */
  readonly damaged = shallowRef<readonly string[]>([])
  readonly all = computed(() => [...this.drafts.value.values()].sort((a, b) => a.savedAt - b.savedAt))
  readonly ready: Promise<void>
  private readonly drafts = shallowRef(new Map<string, Draft>())
  /** Files that lag behind memory, each with the number of its latest change. */
  private readonly unsaved = new Map<string, number>()
  private readonly folder: string
  private readonly watch: FileWatch
  private changes = 0
  private retry: Disposable | undefined
  private rereadWanted = true

  /** Resolves when memory and the folder agree, or the folder has refused. Writing and reading never overlap. */
  readonly flush = coalesce(async () => {
    await this.write()
    if (this.rereadWanted) await this.read()
  })

  constructor(
    dataDir: string,
    private readonly scheduler: Scheduler,
  ) {
    // The version is in the path too, so that an older release leaves a later one's files alone.
    this.folder = join(dataDir, 'drafts', 'v1')
    this.ready = this.flush()
    const files = async () => [this.folder, ...(await this.names()).map((name) => join(this.folder, name))]
    this.watch = new FileWatch(scheduler, files, () => this.reload(), { watchAll: true })
  }

  get(owner: CobRef, place: Place): Draft | undefined {
    return this.drafts.value.get(fileName(owner, place))
  }

  of(owner: CobRef): Draft[] {
    return this.all.value.filter((draft) => sameOwner(draft.owner, owner))
  }

  /** Keeps the content, or removes the draft when nothing is left in it. */
  save(owner: CobRef, place: Place, content: Content): Draft | undefined {
    const before = this.get(owner, place)
    const { rid, kind, id } = owner
    const draft: Draft = {
      version: 1,
      id: randomUUID(),
      ...before,
      owner: { rid, kind, id },
      place,
      content,
      savedAt: Date.now(),
    }
    this.set(fileName(owner, place), isBlank(content) ? undefined : draft)
    return this.get(owner, place)
  }

  discard(owner: CobRef, place: Place): void {
    this.set(fileName(owner, place), undefined)
  }

  /** Removes a draft that has been published, unless more was typed into it meanwhile. */
  async settle({ owner, place, content }: Draft): Promise<void> {
    await this.reload()
    const now = this.get(owner, place)
    if (now && sameContent(now.content, content)) this.discard(owner, place)
    await this.flush()
  }

  reload(): Promise<void> {
    this.rereadWanted = true
    return this.flush()
  }

  dispose(): void {
    this.watch.dispose()
    this.retry?.dispose()
  }

  private set(name: string, draft: Draft | undefined): void {
    if (draft) this.drafts.value.set(name, draft)
    else if (!this.drafts.value.delete(name)) return
    this.unsaved.set(name, ++this.changes)
    triggerRef(this.drafts)
    void this.flush()
  }

  private async names(): Promise<string[]> {
    return (await readdir(this.folder).catch(() => [])).filter((name) => name.endsWith('.json'))
  }

  private async write(): Promise<void> {
    this.retry?.dispose()
    let problem: string | undefined
    for (const [name, change] of [...this.unsaved]) {
      const [path, draft] = [join(this.folder, name), this.drafts.value.get(name)]
      try {
        await (draft ? replaceFile(path, JSON.stringify(draft, null, 2)) : rm(path, { force: true }))
        if (this.unsaved.get(name) === change) this.unsaved.delete(name)
      } catch (error) {
        problem = messageOf(error).replace(/, \w+ '.*$/, '')
      }
    }
    this.problem.value = problem
    if (problem === undefined) return
    // Whatever shut the folder may have taken the other files with it.
    if ((await this.names()).length === 0)
      for (const name of this.drafts.value.keys()) this.unsaved.set(name, ++this.changes)
    this.retry = this.scheduler.after(retryMs, this.flush)
  }

  private async read(): Promise<void> {
    this.rereadWanted = false
    let names: string[]
    try {
      names = (await readdir(this.folder)).filter((name) => name.endsWith('.json'))
    } catch {
      // The folder is gone or shut, which is no word from another window that the drafts were sent.
      for (const name of this.drafts.value.keys()) this.unsaved.set(name, ++this.changes)
      await this.write()
      return
    }
    const stored = new Map(await Promise.all(names.map(async (name) => [name, await this.readOne(name)] as const)))
    const drafts = this.drafts.value
    for (const name of new Set([...drafts.keys(), ...names])) {
      const draft = stored.get(name)
      if (this.unsaved.has(name) || JSON.stringify(draft) === JSON.stringify(drafts.get(name))) continue
      if (draft) drafts.set(name, draft)
      else drafts.delete(name)
      triggerRef(this.drafts)
    }
  }

  private async readOne(name: string): Promise<Draft | undefined> {
    const path = join(this.folder, name)
    const known = this.drafts.value.get(name)
    const text = await readFile(path, 'utf8').catch(() => undefined)
    if (text === undefined) return known
    try {
      const draft = v.parse(draftSchema, JSON.parse(text.replace(/^\ufeff/, '')))
      return JSON.stringify(draft) === JSON.stringify(known && v.parse(draftSchema, known)) ? known : draft
    } catch {
      const aside = `${path}.${Date.now()}.damaged`
      const kept = await rename(path, aside).then(
        () => aside,
        () => path,
      )
      if (!this.damaged.value.includes(kept)) this.damaged.value = [...this.damaged.value, kept]
      if (known) this.set(name, known)
      return known
    }
  }
}

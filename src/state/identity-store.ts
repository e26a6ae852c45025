import { shallowRef } from '@vue/reactivity'
import type { Git } from '../git/git'
import { Failure, messageOf } from '../model/failure'
import type { Identity } from '../model/network/identity'
import { readIdentity } from '../radicle/identity'
import type { Rad } from '../radicle/rad'
import type { SignedRefs } from '../radicle/storage/signed-refs'
import { coalesce, onChange, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'

/** The wait before reading again doubles from the first of these to the second. */
const retryMs = { first: 100, longest: 300_000 }

export interface IdentitySource {
  rad: Rad
  rid: string
  storage: Git
  refs: SignedRefs
  scheduler: Scheduler
  /** Read reactively: how often storage has been read. */
  reads(): number
}

/** Every version of one repository's identity, with the proposed ones and their votes. Read once someone asks. */
export class IdentityStore {
  readonly value = shallowRef<Identity>()
  readonly problem = shallowRef<string>()
  private following: Disposable | undefined
  private retry: Disposable | undefined
  private waitMs = retryMs.first
  private root: string | undefined
  private disposed = false

  private readonly reread = coalesce(async () => {
    const { rad, rid, storage, refs, scheduler } = this.source
    this.retry?.dispose()
    let complete = false
    try {
      // Not from the signed refs, where any peer can list an identity of its own making.
      const root = (this.root ??= await storage.text([
        'rev-list',
        '--max-parents=0',
        '--max-count=1',
        'refs/rad/id',
        '--',
      ]))
      const arrived = (await refs.inPlace('identity', [root])).get(root)?.size
      this.value.value = await readIdentity(rad, rid, root)
      this.problem.value = undefined
      complete = arrived === (refs.objects.identity.get(root)?.size ?? 0)
    } catch (error) {
      this.problem.value = messageOf(error)
    }
    this.waitMs = complete ? retryMs.first : Math.min(this.waitMs * 2, retryMs.longest)
    if (!complete && !this.disposed) this.retry = scheduler.after(this.waitMs, this.reread)
  })

  constructor(private readonly source: IdentitySource) {}

  /** Keeps `value` up to date from now on. */
  follow(): void {
    const tips = () => [...this.source.refs.objects.identity.values()].flatMap((byPeer) => [...byPeer]).join()
    this.following ??= onChange(
      () => this.source.reads() > 0 && tips(),
      (known) => void (known !== false && this.reread()),
    )
  }

  /** The identity as storage has it now. */
  async read(): Promise<Identity> {
    this.follow()
    await this.reread()
    if (this.value.value && this.problem.value === undefined) return this.value.value
    throw new Failure('unreadable', `The repository’s identity could not be read. ${this.problem.value ?? ''}`)
  }

  dispose(): void {
    this.disposed = true
    this.following?.dispose()
    this.retry?.dispose()
  }
}

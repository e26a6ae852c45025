import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { shallowRef } from '@vue/reactivity'
import { Failure, messageOf } from '../model/failure'
import type { Log } from '../model/log'
import { helperFolders, radCandidates, radicleHome, type PathSettings } from '../radicle/locate'
import { isNodeRunning, RadTooOld } from '../radicle/node'
import { keyFile, readProfile, type Profile } from '../radicle/profile'
import { Rad } from '../radicle/rad'
import { FileWatch } from '../system/file-watch'
import { firstProgram, placesOnPath } from '../system/programs'
import { coalesce } from '../system/reactive'
import type { Runner } from '../system/runner'
import type { Scheduler } from '../system/scheduler'

export type Setup =
  | { type: 'starting' }
  | { type: 'no-rad' }
  | { type: 'no-git' }
  | { type: 'broken'; reason: string }
  | { type: 'no-profile'; rad: Rad }
  | { type: 'ready'; profile: Profile }

/** Finds rad and the identity, and notices when either appears, changes or goes. */
export class Installation {
  readonly setup = shallowRef<Setup>({ type: 'starting' })
  readonly detect = coalesce(async () => {
    const setup = await this.inspect().catch((error: unknown): Setup => ({ type: 'broken', reason: messageOf(error) }))
    const before = this.setup.value
    const identity = ({ profile }: { profile: Profile }) =>
      [profile.nid, profile.alias, profile.rad.path, profile.rad.home, profile.rad.env['PATH']].join()
    if (before.type === 'ready' && setup.type === 'ready' && identity(before) === identity(setup)) {
      this.confirmed.value++
      return
    }
    this.setup.value = setup
    if (setup.type === 'ready')
      this.log.info(`Using ${setup.profile.rad.path} as ${setup.profile.alias}, at home in ${setup.profile.rad.home}`)
    else this.log.warn(`Radicle is not ready: ${setup.type === 'broken' ? setup.reason : setup.type}`)
  })
  /** Counts the times that the same set-up was found again, as after an upgrade of rad. */
  readonly confirmed = shallowRef(0)
  /** Says that rad is too old, once `checkAge` has found so. What such a rad can do is still offered. */
  readonly tooOld = shallowRef<string>()
  /** It takes a process, so it is not part of starting. */
  readonly checkAge = coalesce(async () => {
    const rad = this.profile?.rad
    const found = rad && (await isNodeRunning(rad).catch((error: unknown) => error))
    this.tooOld.value = found instanceof RadTooOld ? found.message : undefined
  })
  private readonly watch: FileWatch

  constructor(
    private readonly runner: Runner,
    private readonly log: Log,
    private readonly settings: () => PathSettings,
    scheduler: Scheduler,
  ) {
    this.watch = new FileWatch(scheduler, () => this.files(), this.detect, { pollMs: 1000, watchAll: true })
  }

  get profile(): Profile | undefined {
    const setup = this.setup.value
    return setup.type === 'ready' ? setup.profile : undefined
  }

  requireProfile(): Profile {
    if (this.profile) return this.profile
    throw new Failure('invalid', 'Radicle is not set up yet. The Radicle view says what is missing.')
  }

  /** Where rad is looked for; nowhere when the setting is not a usable path. */
  candidates(): string[] {
    try {
      return radCandidates(this.settings(), this.runner.env)
    } catch {
      return []
    }
  }

  dispose(): void {
    this.watch.dispose()
  }

  private files(): string[] {
    const files = [...this.candidates(), ...placesOnPath('git', this.runner.env, this.runner.platform)]
    try {
      const home = radicleHome(this.settings(), this.runner.env)
      return [...files, `${keyFile(home)}.pub`, join(home, 'config.json')]
    } catch {
      return files
    }
  }

  private async inspect(): Promise<Setup> {
    const { env } = this.runner
    const home = radicleHome(this.settings(), env)
    const [path, git] = await Promise.all([firstProgram(radCandidates(this.settings(), env)), this.runner.findGit()])
    if (path === undefined) return { type: 'no-rad' }
    if (git === undefined) return { type: 'no-git' }
    const rad = new Rad(this.runner, path, home, await helperFolders(path, home, env))
    return existsSync(keyFile(home)) ? { type: 'ready', profile: await readProfile(rad) } : { type: 'no-profile', rad }
  }
}

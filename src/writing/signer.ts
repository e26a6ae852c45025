import { Failure } from '../model/failure'
import { isKeyEncrypted, isPassphrase, type Profile } from '../radicle/profile'
import { agentHasKey, removeKeyFromAgent } from '../radicle/ssh-agent'
import type { Env } from '../system/runner'

export interface Secrets {
  get(key: string): PromiseLike<string | undefined>
  store(key: string, value: string): PromiseLike<void>
  delete(key: string): PromiseLike<void>
}

/** Resolves with a passphrase that passed `check`, or undefined when the user gives up. */
export type AskPassphrase = (
  profile: Profile,
  check: (passphrase: string) => Promise<boolean>,
) => Promise<{ passphrase: string; remember: boolean } | undefined>

/** Gets a child process what it needs in order to sign, asking the user only when nothing else will do. */
export class Signer {
  private readonly known = new Map<string, string>()
  private asking: Promise<string> | undefined

  constructor(
    private readonly secrets: Secrets,
    private readonly ask: AskPassphrase,
  ) {}

  /** The node cannot use ssh-agent, so `agent: false` is for starting it. */
  async unlock(profile: Profile, { agent } = { agent: true }): Promise<Env> {
    const { home, runner } = profile.rad
    if (!(await isKeyEncrypted(home))) return {}
    if (agent && (await agentHasKey(runner.platform.sshAgent(runner.env), home))) return {}
    const passphrase =
      this.known.get(profile.nid) ??
      (await (this.asking ??= this.obtain(profile).finally(() => (this.asking = undefined))))
    return { RAD_PASSPHRASE: passphrase }
  }

  async keep(profile: Profile, passphrase: string, remember: boolean): Promise<void> {
    this.known.set(profile.nid, passphrase)
    if (remember) await this.secrets.store(secretKey(profile), passphrase)
  }

  /** For when another window has de-authenticated. */
  forgetInMemory(): void {
    this.known.clear()
  }

  /** Gives whether the key was in ssh-agent. */
  async forget(profile: Profile): Promise<boolean> {
    this.known.delete(profile.nid)
    await this.secrets.delete(secretKey(profile))
    const { runner, home } = profile.rad
    return removeKeyFromAgent(runner.platform.sshAgent(runner.env), home)
  }

  private async obtain(profile: Profile): Promise<string> {
    const check = (passphrase: string) => isPassphrase(profile.rad, passphrase)
    for (const passphrase of [await this.secrets.get(secretKey(profile)), profile.rad.runner.env['RAD_PASSPHRASE']]) {
      if (passphrase === undefined || !(await check(passphrase))) continue
      await this.keep(profile, passphrase, false)
      return passphrase
    }
    const answer = await this.ask(profile, check)
    if (!answer)
      throw new Failure(
        'cancelled',
        'Your Radicle key stayed locked, so nothing was sent. Try again, and enter its passphrase.',
      )
    await this.keep(profile, answer.passphrase, answer.remember)
    return answer.passphrase
  }
}

function secretKey({ nid }: Profile): string {
  return `passphrase.${nid}`
}

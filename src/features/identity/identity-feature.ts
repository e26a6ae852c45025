import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import type { EditorApp, Feature } from '../../editor/app'
import { input } from '../../editor/ask'
import { busy, inform } from '../../editor/notify'
import { askToRemember } from '../../editor/passphrase'
import { Failure } from '../../model/failure'
import { aliasProblem } from '../../model/validation'
import { createProfile, isKeyEncrypted, type Profile } from '../../radicle/profile'

/** The identity, made first with the user's help if there is none. */
export async function requireIdentity({ installation, signer, log }: App): Promise<Profile> {
  if (installation.setup.value.type === 'starting') await installation.detect()
  const setup = installation.setup.value
  if (setup.type !== 'no-profile') return installation.requireProfile()

  const title = (step: number) => `Create a Radicle identity (${step}/3)`
  const alias = await input({ title: title(1), prompt: 'An alias: the name that others see', problem: aliasProblem })
  const unprotected = {
    warning: 'With no passphrase, anyone who can read your files can sign as you.',
  }
  const typed = await input({
    title: title(2),
    prompt: 'A passphrase to encrypt your key. Left empty, the key is stored unencrypted',
    password: true,
    problem: (text) => (text.trim() === '' ? unprotected : undefined),
  })
  // rad takes one of only white space as none.
  const passphrase = typed.trim() === '' ? '' : typed
  await input({
    title: title(3),
    prompt: passphrase === '' ? `${unprotected.warning} Leave this empty too to go on` : 'The same passphrase again',
    password: true,
    problem: (text) => (text === typed ? undefined : 'The two differ.'),
  })
  await busy('Creating your identity', () => createProfile(setup.rad, alias, passphrase))
  await installation.detect()
  const profile = installation.requireProfile()
  log.info(`Created the identity ${profile.nid}`)
  if (passphrase !== '') await signer.keep(profile, passphrase, await askToRemember())
  return profile
}

export function identityFeature(app: EditorApp): Feature {
  const { installation, signer, context } = app
  return {
    parts: [
      context.secrets.onDidChange(async ({ key }) => {
        if ((await context.secrets.get(key)) === undefined) signer.forgetInMemory()
      }),
    ],
    commands: {
      createIdentity: command('create an identity', async () => {
        if (installation.profile) throw new Failure('invalid', `You have one already: ${installation.profile.alias}.`)
        await requireIdentity(app)
      }),
      deAuthCurrentIdentity: command('de-authenticate', async () => {
        const profile = installation.requireProfile()
        const wasInAgent = await signer.forget(profile)
        if (!(await isKeyEncrypted(profile.rad.home))) inform('Your key has no passphrase, so it cannot be locked.')
        else
          inform(
            `The passphrase of ${profile.alias} is forgotten${wasInAgent ? ', and the key is out of ssh-agent' : ''}.`,
          )
      }),
    },
  }
}

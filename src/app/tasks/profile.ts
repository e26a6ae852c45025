import { aliasProblem } from '../../model/validation'
import { createProfile, type Profile } from '../../radicle/profile'
import type { App } from '../app'

/** The identity, made first with the user's help if there is none. */
export async function requireIdentity({ installation, signer, log, ui }: App): Promise<Profile> {
  if (installation.setup.value.type === 'starting') await installation.detect()
  const setup = installation.setup.value
  if (setup.type !== 'no-profile') return installation.requireProfile()

  const title = (step: number) => `Create a Radicle identity (${step}/3)`
  const alias = await ui.input({
    title: title(1),
    prompt: 'Choose an alias, which is the name that others will see',
    problem: aliasProblem,
  })
  const unprotected = {
    warning: 'With no passphrase, anyone who can read your files can sign as you.',
  }
  const typed = await ui.input({
    title: title(2),
    prompt: 'Choose a passphrase to encrypt your key. If you leave it empty, the key is stored unencrypted',
    password: true,
    problem: (text) => (text.trim() === '' ? unprotected : undefined),
  })
  // rad takes one of only white space as none.
  const passphrase = typed.trim() === '' ? '' : typed
  await ui.input({
    title: title(3),
    prompt: passphrase === '' ? `${unprotected.warning} Leave this empty too to go on` : 'The same passphrase again',
    password: true,
    problem: (text) => (text === typed ? undefined : 'This is not the passphrase that you typed first.'),
  })
  await ui.busy('Creating your identity', () => createProfile(setup.rad, alias, passphrase))
  await installation.detect()
  const profile = installation.requireProfile()
  log.info(`Created the identity ${profile.nid}`)
  if (passphrase !== '') await signer.keep(profile, passphrase, await ui.askToRemember())
  return profile
}

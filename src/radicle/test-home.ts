import { copyFile, mkdir, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Git } from '../git/git'
import { withoutCredentials, type Env } from '../system/environment'
import { keyFile, storageDir, type Profile } from './profile'

export interface TestedCommit {
  profile: Profile
  rid: string
  name: string
  branch: string
  commit: string
  /** A bare repository that can read the commit. */
  holder: Git
  storage: Git
}

/** The tags, for builds that ask `git describe`, and the identity, without which Radicle's library opens no repository. */
export function packedRefs({ storage }: TestedCommit): Promise<Buffer> {
  return storage.bytes(['for-each-ref', '--format=%(objectname) %(refname)', 'refs/rad', 'refs/tags'])
}

/**
 * Makes a Radicle home with no private key and no node, whose storage only borrows the commit. So an adapter finds a
 * commit that is not published, and nothing that it runs can sign or store anything by way of rad.
 * Gives the environment for code under test.
 */
export async function makeTestHome(home: string, tested: TestedCommit): Promise<Env> {
  const { profile, rid, branch, commit, holder } = tested
  const bare = storageDir(home, rid)
  const files = {
    [join(home, 'config.json')]: JSON.stringify({
      preferredSeeds: [],
      node: { alias: profile.alias, network: 'test', peers: { type: 'static' } },
    }),
    [join(bare, 'config')]: '[core]\n\trepositoryformatversion = 0\n\tbare = true\n',
    [join(bare, 'HEAD')]: `ref: refs/heads/${branch}\n`,
    [join(bare, 'refs', 'heads', branch)]: `${commit}\n`,
    [join(bare, 'packed-refs')]: await packedRefs(tested),
    [join(bare, 'objects', 'info', 'alternates')]: `${join(holder.dir, 'objects')}\n`,
  }
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(path), { recursive: true })
    await writeFile(path, content)
  }
  await mkdir(join(home, 'keys'))
  await copyFile(`${keyFile(profile.rad.home)}.pub`, `${keyFile(home)}.pub`)
  // With `CI` set, test tools do not wait for a key or watch for changes.
  return { ...withoutCredentials(profile.rad.runner.env), PATH: profile.rad.env['PATH'], RAD_HOME: home, CI: 'true' }
}

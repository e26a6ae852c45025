import { ridIn } from '../model/ids'
import type { Git } from './git'

export interface Head {
  commit: string | undefined
  branch: string | undefined
  /** The patch that the branch tracks. */
  patch: string | undefined
  remote: { name: string; rid: string } | undefined
}

async function resolveHead(git: Git): Promise<[commit: string | undefined, ref: string | undefined]> {
  const outcome = await git.attempt(['rev-parse', 'HEAD^{commit}', '--symbolic-full-name', 'HEAD', '--'])
  const [, commit, ref] = /^(\w+)\n(?:HEAD|(refs\/heads\/.+))\n/.exec(outcome.stdout.toString()) ?? []
  if (outcome.code === 0 && commit) return [commit, ref]
  // One process cannot tell both when the branch has no commit yet.
  return Promise.all([git.commitOf('HEAD'), git.ask(['symbolic-ref', '--quiet', 'HEAD'])])
}

/** Under `branch.<name>`, the patch of a branch that has an upstream of its own. git lower-cases such names. */
export const patchKey = 'radiclepatch'

/** Pairs of key and value. */
export type Settings = readonly (readonly string[])[]

/** Remotes' addresses and what branches track. */
const headKeys = new RegExp(String.raw`^(remote\..*\.url|branch\..*\.(merge|${patchKey}))$`)

export async function readSettings(git: Git): Promise<Settings> {
  return ((await git.ask(['config', '--null', '--get-regexp', headKeys.source])) ?? '')
    .split('\0')
    .map((entry) => entry.split('\n'))
}

export function patchOfBranch(settings: Settings, branch: string): string | undefined {
  const value = (name: string) => settings.findLast(([key]) => key === `branch.${branch}.${name}`)?.[1] ?? ''
  return (/^refs\/heads\/patches\/([0-9a-f]{40})$/.exec(value('merge')) ??
    /^([0-9a-f]{40})$/.exec(value(patchKey)))?.[1]
}

export async function readHead(git: Git): Promise<Head> {
  const [[commit, ref], settings] = await Promise.all([resolveHead(git), readSettings(git)])
  const branch = ref?.replace(/^refs\/heads\//, '')
  const remotes = settings.flatMap(([key = '', url = '']) => {
    const rid = url.startsWith('rad://') ? ridIn(url) : undefined
    // A URL that goes on after the id is one peer's fork.
    const rank = key === 'remote.rad.url' ? 0 : url.slice('rad://'.length).includes('/') ? 2 : 1
    return rid ? [{ name: key.slice('remote.'.length, -'.url'.length), rid, rank }] : []
  })
  const [best] = remotes.sort((a, b) => a.rank - b.rank)
  return {
    commit,
    branch,
    patch: branch === undefined ? undefined : patchOfBranch(settings, branch),
    remote: best && { name: best.name, rid: best.rid },
  }
}

import { Failure } from '../model/failure'
import type { Env } from './environment'

/**
 * The commands that read no file of the work tree. Any other can run a filter, whose name the folder chooses, so no
 * setting could switch them all off.
 */
const readers = /^(rev-parse|symbolic-ref|for-each-ref|cat-file|ls-tree|rev-list|merge-base|log|diff-tree|config)$/

const settings = ['core.fsmonitor=false', 'core.hooksPath=/dev/null', 'log.showSignature=false']
const diffFlags = ['--no-ext-diff', '--no-textconv']

/** A missing object makes git fetch it from a promisor remote, with whatever program that names. */
export const restrictedEnv: Env = { GIT_ALLOW_PROTOCOL: 'none', GIT_NO_LAZY_FETCH: '1' }

function commandIndex(args: readonly string[]): number {
  let at = 0
  while (args[at]?.startsWith('-')) at += ['-C', '-c', '--git-dir'].includes(args[at] ?? '') ? 2 : 1
  return at
}

/** git's arguments for Restricted Mode. `foreign` is for a repository that came with the open folder. */
export function restrictedArgs(args: readonly string[], foreign: boolean): string[] {
  const at = commandIndex(args)
  const command = args[at] ?? ''
  if (foreign && !readers.test(command))
    throw new Failure('invalid', 'That can run code from this folder, so the workspace must be trusted.')
  return [
    ...args.slice(0, at),
    ...settings.flatMap((setting) => ['-c', setting]),
    command,
    ...(['log', 'diff-tree'].includes(command) ? diffFlags : []),
    ...args.slice(at + 1),
  ]
}

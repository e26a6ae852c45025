import { lstat, mkdir, readdir, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { openWorktree } from '../../compare/scratch'
import { Failure } from '../../model/failure'
import { packedRefs, type TestedCommit } from '../../radicle/test-home'
import { firstProgram, placesOnPath } from '../../system/programs'
import type { RunOptions } from '../../system/runner'

/** What the shell calls itself, which tells its own complaints from those of the project's scripts. */
const shellName = 'test-command'
const notStarted = new RegExp(String.raw`^${shellName}: (?:-c: )?(?:line )?(?:\d+: )?(.+)$`, 'gm')
/** How a shell reports a child that was interrupted, killed for lack of memory, or asked to end. */
const killed = [130, 137, 143]

/**
 * Makes the worktree hold exactly the commit's files, and those that it ignores. A file that did not change is not
 * touched, so that it is not built again.
 */
async function checkOut(tested: TestedCommit, root: string, { env, signal, timeoutMs }: RunOptions): Promise<void> {
  const gitDir = join(root, '.git')
  // The last run may have left locks, hooks or settings, which git would obey.
  if (!(await lstat(gitDir).catch(() => undefined))?.isDirectory()) await rm(gitDir, { force: true })
  await mkdir(gitDir, { recursive: true })
  for (const name of await readdir(gitDir))
    if (name !== 'index') await rm(join(gitDir, name), { recursive: true, force: true })
  const git = await openWorktree(tested.holder, root)
  await writeFile(join(gitDir, 'HEAD'), `${tested.commit}\n`)
  await writeFile(join(gitDir, 'packed-refs'), await packedRefs(tested))
  const run = (...args: string[]) => git.text(args, { env, signal, timeoutMs })
  const reset = () => run('read-tree', '--reset', '-u', tested.commit)
  await reset().catch(async () => {
    await rm(join(gitDir, 'index'), { recursive: true, force: true })
    await reset()
  })
  await run('clean', '-ffdq')
}

async function shellFor({ profile: { rad } }: TestedCommit, script: string, isForBash: boolean) {
  const { platform, env } = rad.runner
  const find = (name: string) => firstProgram(placesOnPath(name, rad.env, platform))
  const windowsShell = platform.hasProcessGroups || isForBash ? undefined : env['ComSpec']
  if (windowsShell !== undefined) return { file: windowsShell, args: ['/d', '/s', '/c', script] }
  const file = (await find('bash')) ?? (isForBash ? undefined : '/bin/sh')
  if (file === undefined) throw new Failure('not-found', 'The script needs bash, which was not found.')
  // One stream keeps the order of the lines. The `exit` keeps the shell there, to report a crash as a failure.
  return { file, args: ['-c', `exec 2>&1\n${script}\n\nexit $?`, shellName] }
}

/** Gives whether the script passed on the commit, in the worktree at `root`. Throws if it did not run to its end. */
export async function runCommand(
  tested: TestedCommit,
  { script, isForBash }: { script: string; isForBash: boolean },
  root: string,
  options: RunOptions,
): Promise<boolean> {
  const { file, args } = await shellFor(tested, script, isForBash)
  await checkOut(tested, root, options)
  let ending = ''
  const onOutput = (chunk: Buffer) => {
    ending = (ending + chunk.toString()).slice(-2000)
    options.onOutput?.(chunk)
  }
  const { runner } = tested.profile.rad
  const { code } = await runner.run(file, args, { ...options, cwd: root, onOutput, onErrorOutput: onOutput })
  if (code === null || killed.includes(code))
    throw new Failure('rejected', 'The command was killed before it ended, perhaps for lack of memory.')
  const complaints = [...ending.matchAll(notStarted)].map(([, text]) => text ?? '')
  const isMistyped = (text: string) => /syntax error|unexpected EOF/i.test(text)
  const reason = [126, 127].includes(code) ? complaints.at(-1) : code === 2 ? complaints.find(isMistyped) : undefined
  if (reason !== undefined) throw new Failure('not-found', `The shell could not start the command: ${reason}.`)
  return code === 0
}

import { gitFailure } from '../../git/git'
import { truncate } from '../../model/text'
import type { WorkingCopy } from '../../state/working-copy'
import type { App } from '../app'

/** Gives git's reason for not reading a working copy, and for one that another user owns, git's cure as a button. */
export function explainRefusal({ runner, ui }: App, copy: WorkingCopy): void {
  const reason = copy.problem.value
  if (reason === undefined) return
  const folder = /(?:dubious ownership in repository at|unsafe repository \() ?'(.*)'/.exec(reason)?.[1]
  const markSafe = async (path: string) => {
    const detail = `Its owner can then have git run programs as you. This adds ${path} to safe.directory in your git settings.`
    if (!(await ui.confirm('Mark the repository as safe?', detail, 'Mark as Safe'))) return
    const outcome = await runner.run('git', ['config', '--global', '--add', 'safe.directory', path])
    if (outcome.code !== 0) ui.report('mark it as safe', gitFailure(outcome))
    await copy.refresh()
  }
  ui.warn(
    `git will not read ${copy.root}: ${truncate(reason, 400)}`,
    folder === undefined ? {} : { 'Mark as Safe…': () => markSafe(folder) },
  )
}

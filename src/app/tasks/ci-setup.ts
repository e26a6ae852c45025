import { lstat, mkdir, readdir, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { standIn } from '../../compare/scratch'
import { makefiles, projectCommands } from '../../model/ci/project-commands'
import { brokerConfig, brokerFile, ciNodeSteps, nativePlan, stepsFile } from '../../model/ci/setup-files'
import { nativePlanFile } from '../../model/ci/test-result'
import { Failure } from '../../model/failure'
import { splitLines } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { statOf, textOf, withTemporaryFolder } from '../../system/files'
import type { App } from '../app'
import { confirmRun } from '../ci/test-consent'
import { knownRunner } from '../ci/test-runner'
import { tellResult, testAndShow } from './local-ci'

/** The lines of the project's script. It asks only where the project's files leave doubt. */
async function chooseScript(app: App, repository: Repository, root: string): Promise<string[]> {
  const runner = await knownRunner(app, repository)
  const files = await readdir(root)
  const makefile = makefiles.find((name) => files.includes(name))
  const suggested = projectCommands(files, makefile && (await textOf(join(root, makefile))))
  if (runner?.kind === 'command')
    return suggested.find(({ command }) => command === runner.command)?.script ?? splitLines(runner.command)
  const [only, another] = suggested
  if (only && !another) return only.script
  return app.ui.chooseOrType(
    only ? 'Choose the command that tests this project, or type one' : 'Type the command that tests this project',
    suggested.map(({ script, file }) => ({
      value: script,
      label: script.join(' && '),
      description: `since there is a ${file}`,
    })),
    (text) => (text.trim() ? { value: [text.trim()], label: text.trim() } : undefined),
    { title: 'Set Up CI' },
  )
}

/** A file that is there is the person's, and stays as it is. */
async function addFile(root: string, path: string, text: string): Promise<void> {
  for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) {
    if ((await lstat(join(root, folder)).catch(() => undefined))?.isDirectory() === false)
      throw new Failure('invalid', `${folder} is a file or a link, so ${path} cannot be written. Make it a folder.`)
  }
  await mkdir(dirname(join(root, path)), { recursive: true })
  await writeFile(join(root, path), text, { flag: 'wx' }).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  })
}

/** `head` with that plan, as a commit that only scratch holds. */
async function withPlan({ diffs }: Repository, copy: WorkingCopy, head: string, plan: string): Promise<string> {
  const git = await diffs.scratchWith(copy.layout.commonDir)
  const blob = await git.text(['hash-object', '-w', '--stdin'], { input: plan })
  return withTemporaryFolder(async (folder) => {
    const env = { GIT_INDEX_FILE: join(folder, 'index') }
    await git.text(['read-tree', head], { env })
    await git.text(['update-index', '--add', '--replace', '--cacheinfo', `100644,${blob},${nativePlanFile}`], { env })
    return standIn(git, await git.text(['write-tree'], { env }), head)
  })
}

/** Writes the files that are missing, and tries the script here. `ended` resolves when its result has been told. */
export async function setUpCi(app: App, repository: Repository, copy: WorkingCopy) {
  const { ui } = app
  const { rid } = repository
  const { root } = copy
  const planPath = join(root, nativePlanFile)
  if (!(await statOf(planPath)))
    await addFile(root, nativePlanFile, nativePlan(await chooseScript(app, repository, root)))
  await addFile(root, brokerFile, brokerConfig(rid))
  await addFile(root, stepsFile, ciNodeSteps(rid))
  await ui.showFile(planPath)

  await copy.refresh()
  const head = copy.head.value?.commit
  if (head === undefined) throw new Failure('invalid', 'The files are written, but this branch has no commit to test.')
  const runner = { kind: 'script' } as const
  await confirmRun(app, repository, [head], runner)
  const commit = await withPlan(repository, copy, head, ui.openText(planPath) ?? (await textOf(planPath)) ?? '')
  const test = async () => {
    const result = await testAndShow(app, repository, { commit, title: `Trial of ${nativePlanFile}` }, runner)
    const again = { 'Try Again': () => ui.execute('setUpCi', { rid, root }) }
    if (result.state !== 'passed') {
      tellResult(app, repository, { commit, name: `The script in ${nativePlanFile}`, next: again }, result)
      return
    }
    ui.inform(`The script in ${nativePlanFile} passed on this machine. Commit that file, and CI can use it.`, {
      'Show Steps for a CI Node': () => ui.showFile(join(root, stepsFile)),
      'Open Source Control': () => ui.showSourceControl(),
    })
  }
  return { ended: test() }
}

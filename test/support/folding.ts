import { execFileSync } from 'node:child_process'
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { openScratch } from '../../src/compare/scratch'
import { Git } from '../../src/git/git'
import { readSeries } from '../../src/git/series'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { chainOf, planFold } from '../../src/writing/folding/plan'
import { fold, reword, undoRewrite } from '../../src/writing/folding/rewrite'
import { newLog, newSandbox } from './host'

const data = (content) => `data ${Buffer.byteLength(content)}\n${content}\n`

/**
 * A working copy that needs no rad. Each step is a message and the files that it writes; null deletes one. The first is
 * on main, and the others are on `topic`, which is checked out.
 */
export async function branchOf(steps, sandbox = newSandbox(), name = 'copy') {
  const root = sandbox.folder(name)
  const run = (args, input?) =>
    execFileSync('git', args, { cwd: root, env: sandbox.env, input, stdio: 'pipe' }).toString()
  const git = (...args) => run(args).trimEnd()
  git('init', '--quiet', '--template=')
  const stream = steps.map(([message, files = {}], index) => [
    `commit refs/heads/${index === 0 ? 'main' : 'topic'}\nauthor Author ${index} <${index}@example.com> ${1000 + index} +0200\n`,
    `committer Sample <sample@example.com> 2000 +0000\n${data(`${message}\n`)}`,
    index === 1 ? 'from refs/heads/main\n' : '',
    ...Object.entries(files).map(([path, text]) =>
      text === null ? `D ${path}\n` : `M 644 inline ${path}\n${data(text)}`,
    ),
  ])
  run(['fast-import', '--quiet'], stream.flat().join(''))
  git('checkout', '--quiet', '--force', 'topic')

  const gitDir = join(root, '.git')
  const runner = new Runner(newLog(), sandbox.env, new Scheduler())
  sandbox.onClose(() => runner.dispose())
  const place = { git: Git.inWorkingCopy(runner, root), layout: { root, gitDir, commonDir: gitDir } }
  const scratch = await openScratch(runner, sandbox.folder(`${name}-scratch`), [gitDir])
  const rewriter = {
    place,
    scratch,
    ref: 'refs/heads/topic',
    followers: [],
    radHome: sandbox.folder('home'),
    signing: {},
  }
  const chain = async () => {
    const series = await readSeries(place.git, 'main', 'HEAD')
    return chainOf(scratch, series, series.at(-1).id)
  }
  const plan = async () => planFold(place, scratch, await chain())
  const write = (files) => {
    for (const [path, text] of Object.entries(files)) {
      if (text === null) rmSync(join(root, path))
      else {
        mkdirSync(dirname(join(root, path)), { recursive: true })
        writeFileSync(join(root, path), text)
      }
    }
  }
  return {
    ...{ root, git, run, write, plan, rewriter },
    hook(hook, script) {
      write({ [`.git/hooks/${hook}`]: `#!/bin/sh\n${script}\n` })
      chmodSync(join(gitDir, 'hooks', hook), 0o755)
    },
    /** `choose` is given each edit. It names a commit by its subject, or gives `new` or `out`; else the usual one is taken. */
    async fold(choose = (edit) => void edit, message = 'New', shown?) {
      const planned = shown ?? (await plan())
      const places = [...planned.edits].map(([id, traced]) => {
        const chosen = choose(traced.edit, traced)
        const link = planned.links.find(({ commit }, index) =>
          chosen ? commit.subject === chosen : index === traced.owner,
        )
        return [id, link?.commit.id ?? chosen ?? 'out']
      })
      return fold(rewriter, planned, new Map(places), message)
    },
    reword: async (commit, text) => reword(rewriter, await chain(), git('rev-parse', commit), text),
    undo: () => undoRewrite(place, scratch, git('rev-parse', 'HEAD')),
    /** Each commit's subject and the files that it changes, oldest first. */
    log: () =>
      git('log', '--reverse', '--first-parent', '--format=%n%s:', '--name-status', 'main..')
        .replace(/\s+/g, ' ')
        .trim(),
    /** Every file's bytes, mode and time of change. */
    disk: () =>
      readdirSync(root, { recursive: true })
        .filter((path) => !/^\.git($|\/)/.test(path))
        .sort()
        .map((path) => {
          const [file, info] = [join(root, path), lstatSync(join(root, path))]
          const content = info.isFile() ? readFileSync(file, 'latin1') : info.isSymbolicLink() && readlinkSync(file)
          return { path, content, mode: info.mode, changedAt: info.ctimeMs }
        }),
  }
}

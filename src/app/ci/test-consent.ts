import { scratchIdentity } from '../../compare/scratch'
import type { Git } from '../../git/git'
import { runnerName, type LocalRunner } from '../../model/ci/test-result'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { listOf, truncate } from '../../model/text'
import { holderOf } from '../../state/commit-holder'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'

/** The commits that a head has and no agreed branch does, each with its author's name and address. */
async function unmerged({ storage }: Repository, git: Git, head: string) {
  const agreed = await storage.text(['for-each-ref', '--format=^%(objectname)', 'refs/heads'])
  const input = `${[head, agreed].filter(Boolean).join('\n')}\n`
  const lines = await git.lines(['log', '--stdin', '--format=%H%x00%an%x00%ae'], { input })
  return lines.map((line) => line.split('\0')).map(([id = '', name = '', email = '']) => ({ id, name, email }))
}

/** The newest of these commits that came into storage from someone else. */
async function fetchedAmong({ storage, profile }: Repository, ids: string[]): Promise<string | undefined> {
  const listed = await storage.lines(['cat-file', '--batch-check=%(objectname)'], { input: `${ids.join('\n')}\n` })
  const stored = listed.filter((line) => !line.includes(' '))
  if (stored.length === 0) return undefined
  const own = `--glob=refs/namespaces/${profile.nid}/refs/heads`
  const flags = ['rev-list', '--stdin', '--not', own, '--branches']
  return (await storage.lines(flags, { input: `${stored.join('\n')}\n` }))[0]
}

/** Whose code a head holds, other than the person's own and what the delegates have merged. */
async function strangersBehind(repository: Repository, head: string): Promise<string[]> {
  const { patches, people, profile, copies } = repository
  const commits = await unmerged(repository, await holderOf(repository, head), head)
  if (commits.length === 0) return []
  const ids = new Set(commits.map(({ id }) => id))
  const inPatches = patches.all.value.flatMap(({ author, title, revisions }) => {
    const held = revisions.filter((revision) => ids.has(revision.head))
    const patch = `patch “${truncate(title, 60)}”`
    const revisers = held.filter((revision) => ![profile.nid, author].includes(revision.author))
    return [
      ...(held.length > 0 && author !== profile.nid ? [`${people.nameOf(author)}’s ${patch}`] : []),
      ...revisers.map((revision) => `${people.nameOf(revision.author)}’s revision of the ${patch}`),
    ]
  })
  if (inPatches.length > 0) return inPatches
  // A cherry-pick or a rebase makes someone else's code into a commit that no patch holds.
  const own = await copies.value[0]?.git.ask(['config', '--get-regexp', String.raw`^user\.(name|email)$`])
  const me = (own ?? '').split('\n').map((line) => line.slice(line.indexOf(' ') + 1))
  me.push(scratchIdentity['GIT_AUTHOR_EMAIL'] ?? '')
  const others = commits.filter(({ name, email }) => !me.includes(name) && !me.includes(email))
  if (others.length > 0) return others.map(({ name }) => `commits by ${truncate(name, 60)}`)
  const fetched = await fetchedAmong(repository, [...ids])
  return fetched === undefined ? [] : [`commit ${shortId(fetched)}, which came from another peer`]
}

/**
 * Asks once before someone else's code in any of these commits is run here, and throws if that is declined. `also` is a
 * question that is asked in any case, and into which this one then goes.
 */
export async function confirmRun(
  app: App,
  repository: Repository,
  heads: readonly string[],
  runner: LocalRunner,
  also?: { question: string; detail: string; button: string },
): Promise<void> {
  requireTrust(app)
  const whose = [...new Set((await Promise.all(heads.map((head) => strangersBehind(repository, head)))).flat())]
  if (whose.length === 0 && !also) return
  const access = runner.kind === 'adapter' ? 'unless your adapter does that' : 'so it can read and change your files'
  const warning = [
    (also !== undefined || whose.length > 3) && `This runs the code of ${listOf(whose, 20)} on this machine.`,
    `It is tested with ${runnerName(runner)}. It is not isolated, ${access}.`,
    'It is not given your passphrase or ssh-agent, and the test publishes nothing.',
  ]
  const question = also?.question ?? `Run the code of ${listOf(whose, 3)} on this machine?`
  const detail = [also?.detail, whose.length > 0 && warning.filter(Boolean).join(' ')].filter(Boolean).join('\n\n')
  if (!(await app.ui.confirm(question, detail, also && whose.length === 0 ? also.button : 'Run')))
    throw new Failure('cancelled', 'The run was declined.')
}

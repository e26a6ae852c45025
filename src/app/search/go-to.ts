import { shallowReactive } from '@vue/reactivity'
import pLimit from 'p-limit'
import type { CobKind } from '../../model/cobs/cob'
import { messageOf } from '../../model/failure'
import { objectIdIn } from '../../model/ids'
import { wordsIn } from '../../model/search/passages'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { loadCobs } from '../pick'
import type { LiveChoice } from '../ui'
import { destinationsOf, namesAnId, whyNotFound } from './by-id'
import { toHit, toPage } from './hits'
import { TextIndex } from './text-index'

type Row = LiveChoice<() => unknown>

/** Each keystroke sends all the rows to the window. */
const mostRows = 100

const placeholders = {
  patch: 'Type a title, words of a comment or a commit, or a file’s path, or paste an id or a link',
  issue: 'Type a title or words of a comment, or paste an id or a link',
}

/** A row that only says something: choosing it leaves the text as it is. */
const remark = (text: string, label: string, detail?: string): Row => ({ completes: text, icon: 'info', label, detail })

/** What each id leads to, and undefined meanwhile. A commit takes several processes, so only the latest is looked up. */
function idLookup(app: App, repositories: readonly Repository[], kind: CobKind): (text: string) => Row[] | undefined {
  const [found, oneAtATime] = [shallowReactive(new Map<string, Row[]>()), pLimit(1)]
  let latest = ''
  const lookUp = async (text: string) => {
    if (text !== latest || found.has(text)) return
    const failed = (error: unknown) => [remark(text, 'Could not look up this id', messageOf(error))]
    found.set(text, await destinationsOf(app, repositories, kind, text).catch(failed))
  }
  return (text) => {
    latest = text
    if (!found.has(text)) void oneAtATime(lookUp, text)
    return found.get(text)
  }
}

/** Go to Patch and Go to Issue. */
export async function searchAndOpen(app: App, repositories: readonly Repository[], kind: CobKind): Promise<void> {
  const [index, byId] = [new TextIndex(repositories, kind), idLookup(app, repositories, kind)]
  // The box opens at once, and fills as they arrive.
  void loadCobs(repositories, kind)
  const isLoaded = () => repositories.every((repository) => repository.store(kind).loaded.value)

  const nothingFor = (text: string): Row => {
    const id = objectIdIn(text)
    const problem = repositories.map((one) => one.reader.problem.value ?? one.store(kind).problem.value).find(Boolean)
    if (problem !== undefined) return remark(text, 'Could not read the repository', problem)
    if (repositories.length === 0)
      return remark(text, 'No repository is open in this window. Paste a link to open one.')
    if (id === undefined) return remark(text, text.trim() ? `No ${kind} has these words` : `There is no ${kind} yet`)
    const failure = whyNotFound(repositories, kind, id)
    return { icon: 'question', label: failure.message, value: () => Promise.reject(failure) }
  }

  const choicesFor = (text: string) => {
    const named = namesAnId(text) ? byId(text) : []
    if (!named || named.length > 0) return { choices: named ?? [], busy: !named }
    const words = wordsIn(text)
    const hits = words.length > 0 ? index.search(words, mostRows) : undefined
    const busy = !isLoaded() || (hits !== undefined && !index.isWhole)
    const all = hits ?? index.all.value
    const rows: Row[] = hits
      ? hits.slice(0, mostRows).map((hit) => toHit(app, hit))
      : all.slice(0, mostRows).map((picked) => toPage(app, picked))
    if (all.length > mostRows) rows.push(remark(text, 'There are more. Type more words to narrow the list.'))
    if (all.length === 0 && !busy) rows.push(nothingFor(text))
    if (index.problem.value !== undefined)
      rows.push(remark(text, 'Could not search the commit messages', index.problem.value))
    return { choices: rows, busy }
  }

  const open = await app.ui.chooseLive({ placeholder: placeholders[kind], choicesFor }).finally(() => {
    index.dispose()
  })
  await open()
}

import { failedWith, messageOf } from '../../model/failure'
import { append } from '../../model/grouping'
import { shortId } from '../../model/ids'
import { capitalise, count, listOf, truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { AnyPicked } from '../pick'
import type { ReportStep } from '../ui'

/** The words for one action. Each is given what it is done to, such as "5 patches". */
export interface Wording {
  /** Completes "Could not …". */
  act: (what: string) => string
  doing: (what: string) => string
  done: (what: string) => string
  /** A sentence about what is left to do, asked for at the end. */
  caveat?: () => string | undefined
}

type Act = (item: AnyPicked) => Promise<unknown>

interface Outcome {
  done: number
  /** By the reason. */
  failed: Map<string, AnyPicked[]>
  /** How many were not begun, since the person cancelled. */
  left: number
}

/** A dialog grows with its text, and has no scroll bar on every system. */
const mostListed = 20
/** A notification is cut off at 1,000 characters. The log names them all. */
const most = { reasons: 3, titles: 5 }

export function amountOf(items: readonly AnyPicked[], amount = items.length): string {
  return items[0]?.cob.kind === 'issue' ? count(amount, 'issue') : count(amount, 'patch', 'patches')
}

/** The one question before several are changed. It shows which they are. */
export function confirmAll({ ui }: App, items: readonly AnyPicked[], words: Wording, button: string, note = '') {
  const titles = items.slice(0, mostListed).map(({ cob }) => `• ${truncate(cob.title, 44)}`)
  if (items.length > mostListed) titles.push(`and ${items.length - mostListed} more`)
  const detail = [note, titles.join('\n')].filter(Boolean).join('\n\n')
  return ui.confirm(`${capitalise(words.act(amountOf(items)))}?`, detail, button)
}

async function oneByOne(items: readonly AnyPicked[], act: Act, signal: AbortSignal, step: ReportStep) {
  const outcome: Outcome = { done: 0, failed: new Map(), left: items.length }
  for (const [index, item] of items.entries()) {
    if (signal.aborted) break
    step(`${index + 1} of ${items.length}, “${truncate(item.cob.title, 50)}”`, index > 0 ? 100 / items.length : 0)
    try {
      await act(item)
      outcome.done++
    } catch (error) {
      if (failedWith(error, 'cancelled')) break
      append(outcome.failed, messageOf(error), item)
    }
    outcome.left--
  }
  return outcome
}

function announcingOnce<T>([first, ...others]: readonly Repository[], task: () => Promise<T>): Promise<T> {
  return first ? first.announcer.asOne(() => announcingOnce(others, task)) : task()
}

function tell(app: App, items: readonly AnyPicked[], words: Wording, { done, failed, left }: Outcome, act: Act): void {
  const { ui, log } = app
  const caveat = words.caveat?.()
  if (done === items.length && caveat === undefined) {
    ui.mention(`${words.done(amountOf(items))}.`)
    return
  }
  for (const [reason, some] of failed)
    for (const { cob } of some)
      log.error(`Could not ${words.act(`${shortId(cob.id)} “${truncate(cob.title, 300)}”`)}: ${reason}`)
  const named = [...failed].slice(0, most.reasons).map(([reason, some]) => {
    const titles = some.map(({ cob }) => `“${truncate(cob.title, 50)}”`)
    return `Could not ${words.act(listOf(titles, most.titles))}. ${truncate(reason, 200)}`
  })
  const message = [
    `${words.done(done < items.length ? `${done} of ${amountOf(items)}` : amountOf(items))}.`,
    caveat,
    left > 0 && `You cancelled, so ${amountOf(items, left)} stayed unchanged.`,
    ...named,
    failed.size > most.reasons && 'The log names the others that failed.',
  ]
    .filter(Boolean)
    .join(' ')
  const again = [...failed.values()].flat()
  const retry = () =>
    inBulk(app, again, words, act).catch((error: unknown) => {
      ui.report(words.act(amountOf(again)), error)
    })
  if (again.length === 0) ui.inform(message)
  else ui.warn(message, { Retry: retry, 'Show Log': ui.showLog.bind(ui) })
}

/**
 * Makes one write for each item, with progress, and says once what came of it. A failure stops no other item, and
 * Cancel stops after the one that is being written. The network is told when all are done.
 */
export async function inBulk(app: App, items: readonly AnyPicked[], words: Wording, act: Act): Promise<void> {
  const repositories = [...new Set(items.map(({ repository }) => repository))]
  for (const repository of repositories) await app.queue.unlock(repository)
  const outcome = await app.ui.cancellable(words.doing(amountOf(items)), (signal, step) =>
    announcingOnce(repositories, () => oneByOne(items, act, signal, step)),
  )
  tell(app, items, words, outcome, act)
}

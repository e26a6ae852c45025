import { expect, onTestFinished } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { until } from '../../sandbox/until.ts'
import { PageSession } from '../../src/app/page/session'
import { startPage } from '../../webviews/start'
import { narrowScreen } from './browser'
import { within } from './controls'
import { open, project } from './host'

// The real page on the real app. A test file that uses it asks for the jsdom environment in its first line.

/** The page that is drawn. As in one group of tabs, showing another hides it. */
let inFront

/**
 * Shows a page of a host from `open`, once it has more to say than that it is busy. `subject` is a patch's id, or any
 * `Subject`, whose `rid` may be left out. The result has the queries and actions of `within`.
 */
export async function openPage(host, subject, { reveal = undefined, narrow = false } = {}) {
  const about = typeof subject === 'string' ? { kind: 'patch', id: subject } : subject
  let state, takeDown
  const errors = []
  // A webview's messages are JSON, and each arrives in a task of its own.
  const later = (message, deliver) => {
    const copy = JSON.parse(JSON.stringify(message))
    setImmediate(() => deliver(copy))
  }
  const session = new PageSession(
    host.app,
    { type: 'cob', rid: host.repository?.rid, ...about },
    {
      post: (message) =>
        later(message, (data) => inFront === page && window.dispatchEvent(new MessageEvent('message', { data }))),
      close: () => page.close(),
    },
  )

  const page = {
    ...within(() => document.body),
    session,
    /** What the page has asked of the host. Each is `{ method, params }`. */
    requests: [],
    closed: false,
    /** Puts its tab in the background, which takes the page down. */
    hide() {
      if (inFront !== page) return
      inFront = undefined
      takeDown()
      document.body.replaceChildren()
      session.setVisible(false)
    },
    /** Builds it anew from its saved state, as coming back to its tab does. */
    async show() {
      inFront?.hide()
      inFront = page
      narrowScreen(narrow)
      document.body.innerHTML = '<div id="app"></div>'
      session.setVisible(true)
      takeDown = startPage({
        postMessage: (message) => (page.requests.push(message), later(message, (copy) => session.answer(copy))),
        getState: () => state,
        setState: (saved) => (state = JSON.parse(JSON.stringify(saved))),
      })
      await until('the page', () => !document.querySelector('main > p.quiet'))
    },
    close() {
      page.hide()
      page.closed = true
      session.dispose()
    },
  }
  const { warn } = console
  console.warn = (...said) => (String(said[0]).startsWith('[Vue warn]') ? errors.push(said[0]) : warn(...said))
  onTestFinished(() => {
    console.warn = warn
    page.close()
    if (errors.length > 0) expect.unreachable(errors.join('\n'))
  })
  if (reveal) session.reveal(reveal)
  await page.show()
  return page
}

/** The page that the app has last asked the editor to show. */
export async function openShownPage(host) {
  const last = await until('a page to be shown', () => host.ui.shown.findLast(({ type }) => type === 'showPage'))
  return openPage(host, last.what[0], { reveal: last.what[1] })
}

/** What puts a comment on a line of a.txt. */
export const onLine = (commit, line) => ({
  location: { commit, path: 'a.txt', new: { type: 'lines', range: { start: line, end: line + 1 } } },
})

/**
 * The maintainer's page of a contributor's patch "Change", which adds line 21 to a.txt. `prepare` is called before the
 * window opens, and may add to its `settings`.
 */
export async function patchPage(prepare?, options?) {
  const made = project()
  const all = { ...made, ...made.contributor.openPatch('Change', { 'a.txt': numbered(21) }), settings: {} }
  prepare?.(all)
  const host = await open(made.maintainer, { settings: all.settings })
  return { ...all, host, page: await openPage(host, all.id, options) }
}

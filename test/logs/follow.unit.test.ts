import { expect, onTestFinished, test } from 'vitest'
import { serve } from '../../sandbox/broker.ts'
import { followLog, NeedsBrowser } from '../../src/logs/follow'
import { download } from '../../src/system/download'

const serving = (listener) => serve({ onClose: onTestFinished }, listener)
const html = { 'content-type': 'text/html' }

/** Follows a log on a clock that the test moves. Redraws and pauses take no time. */
function follow(url, { running = false } = {}) {
  const [deadlines, stop] = [new Set(), new AbortController()]
  const after = (delayMs, task) => {
    const timer = delayMs < 15_000 ? setImmediate(task) : void deadlines.add(task)
    return { dispose: () => (timer ? clearImmediate(timer) : deadlines.delete(task)) }
  }
  const log = {
    running,
    texts: [],
    close: () => stop.abort(),
    passSilence: () => [...deadlines].forEach((task) => task()),
    waiting: () => deadlines.size > 0,
  }
  const scheduler = { after, sleep: () => new Promise(setImmediate) }
  const show = ({ text }) => log.texts.push(text)
  log.done = followLog({ url, paths: [], scheduler, signal: stop.signal, isRunning: () => log.running, show })
  onTestFinished(log.close)
  return log
}

async function stream(options) {
  const served = {}
  const log = follow(await serving((_, response) => (served.response = response).write('first\n')), options)
  await expect.poll(() => log.texts.at(-1)).toBe('first\n')
  return { log, response: served.response }
}

test('a log grows as it arrives, through any silence while its run lasts', async () => {
  const { log, response } = await stream({ running: true })
  for (let quarter = 0; quarter < 4; quarter++) log.passSilence()
  response.write('second\n')
  await expect.poll(() => log.texts.at(-1)).toBe('first\nsecond\n')
})

test('a stream that stays silent after its run is given up, and its text kept', async () => {
  const { log } = await stream()
  log.passSilence()
  await log.done
  expect(log.texts.at(-1)).toMatch(/^first\n\[Could not update: .* sent nothing for 15 seconds/)
})

test('a connection that breaks keeps what had come', async () => {
  const { log, response } = await stream()
  response.destroy()
  await log.done
  expect(log.texts.at(-1)).toMatch(/^first\n\[Could not update: .* broke off/)
})

test('closing a log ends its connection', async () => {
  const { log, response } = await stream({ running: true })
  log.close()
  await log.done
  await expect.poll(() => response.closed).toBe(true)
})

test('a log that is served whole is fetched again until after its run has ended', async () => {
  let text = 'first\n'
  const log = follow(await serving((_, response) => response.end(text)), { running: true })
  await expect.poll(() => log.texts.at(-1)).toBe('first\n')
  text += 'last\n'
  log.running = false
  await log.done
  expect(log.texts.at(-1)).toBe('first\nlast\n')
})

test('a log that is published only at its run’s end is waited for', async () => {
  let status = 404
  const log = follow(await serving((_, response) => response.writeHead(status).end('all\n')), { running: true })
  await expect.poll(() => log.texts.at(-1)).toContain('no log yet')
  status = 200
  log.running = false
  await log.done
  expect(log.texts.at(-1)).toBe('all\n')
})

test('a finished run whose log is gone says so', async () => {
  const log = follow(await serving((_, response) => response.writeHead(404).end()))
  await expect(log.done).rejects.toThrow('has no such log')
})

test('a host that never answers is given up', async () => {
  const log = follow(await serving(() => undefined), { running: true })
  await expect.poll(log.waiting).toBe(true)
  log.passSilence()
  await expect(log.done).rejects.toMatchObject({ code: 'timeout' })
})

const form = '<form><input name="user"><input type="password"></form>'
test.each([
  ['answers 401', (_, response) => response.writeHead(401).end(), 'asks you to sign in'],
  ['answers 403', (_, response) => response.writeHead(403).end(), 'refuses access'],
  ['shows a form', (_, response) => response.writeHead(200, html).end(form), 'shows a sign-in page'],
  [
    'redirects to a sign-in',
    ({ url }, response) =>
      url === '/'
        ? response.writeHead(302, { location: '/users/sign_in' }).end()
        : response.writeHead(200, html).end('Hello'),
    'redirects to a sign-in page',
  ],
  [
    'needs scripts',
    (_, response) =>
      response.writeHead(200, html).end('<title>CI</title><div id="app">Loading…</div><script src="a.js"></script>'),
    'needs scripts',
  ],
  [
    'is an archive',
    (_, response) => response.writeHead(200, { 'content-type': 'application/zip' }).end('PK'),
    'not text',
  ],
])('an address that %s says so, and needs the browser', async (_, listener, words) => {
  const log = follow(await serving(listener))
  await expect(log.done).rejects.toThrow(words)
  await expect(log.done).rejects.toBeInstanceOf(NeedsBrowser)
  expect(log.texts).toEqual([])
})

test('a short log on a page with scripts is shown', async () => {
  const log = follow(
    await serving((_, response) => response.writeHead(200, html).end('<script></script><pre>ok</pre>')),
  )
  await log.done
  expect(log.texts.at(-1)).toBe('ok\n')
})

test('an empty frame for a log, which scripts would fill, needs the browser', async () => {
  const page = '<pre id="log">Loading…</pre><script src="a.js"></script>'
  await expect(follow(await serving((_, response) => response.writeHead(200, html).end(page))).done).rejects.toThrow(
    'needs scripts',
  )
})

test('a log is fetched only from http and https', async () => {
  await expect(follow(import.meta.url).done).rejects.toThrow('Only http and https')
})

test('a download stops at its size limit', async () => {
  const { bytes, truncated } = await download(await serving((_, response) => response.write('x'.repeat(5000))), 1000)
  expect(bytes).toHaveLength(1000)
  expect(truncated).toBe(true)
})

test('a download has a deadline', async () => {
  const url = await serving((_, response) => response.write('x'))
  await expect(download(url, 1000, 200)).rejects.toMatchObject({ code: 'timeout' })
})

test('a refused download names its status', async () => {
  await expect(download(await serving((_, response) => response.writeHead(404).end()), 1000)).rejects.toThrow(
    'status 404',
  )
})

test('a download takes only http and https', async () => {
  await expect(download(import.meta.url, 1000)).rejects.toThrow('Only http and https')
})

import { expect, test } from 'vitest'
import { serve } from '../../sandbox/broker.ts'
import { readableLog, sourceMentions } from '../../src/logs/readable-log'
import { download } from '../../src/system/download'
import { newSandbox } from '../support/host'

const read = (text, type) => readableLog({ bytes: Buffer.from(text), type, truncated: false })

test('ANSI and HTML logs become plain text', async () => {
  expect(await read('\x1b[31mfailed\x1b[0m\r\n10%\r100%\n', 'text/plain')).toBe('failed\n100%\n')
  expect(await read('<h1>Run</h1><script>x()</script><pre>a &lt; b\n  c</pre>', 'text/html')).toBe('Run\n\na < b\n  c')
})

test('file:line is linked only where the commit has the file', () => {
  const found = sourceMentions('at /ci/work/src/a.ts:12:3 and ../../etc/passwd:1', new Set(['src/a.ts']))
  expect(found).toEqual([{ start: 3, end: 25, path: 'src/a.ts', line: 12 }])
})

test('a download has a size limit and a deadline, and takes only http and https', async () => {
  const url = await serve(newSandbox(), (request, response) => {
    if (request.url === '/gone') response.writeHead(404).end()
    else response.write('x'.repeat(request.url === '/endless' ? 5000 : 1))
  })
  const cut = await download(`${url}/endless`, 1000)
  expect([cut.bytes.length, cut.truncated]).toEqual([1000, true])
  expect(await readableLog(cut)).toContain('Cut off at the limit')
  await expect(download(`${url}/slow`, 1000, 200)).rejects.toMatchObject({ code: 'timeout' })
  await expect(download(`${url}/gone`, 1000)).rejects.toThrow('status 404')
  await expect(download(import.meta.url, 1000)).rejects.toThrow('Only http and https')
})

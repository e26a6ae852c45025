import { describe, expect, test } from 'vitest'
import { Reading } from '../../src/logs/reading.lazy'
import { limits } from '../../src/model/limits'
import { read } from './read'

const latin1 = (text) => Buffer.from(text, 'latin1')
const utf16 = (text) => Buffer.from(text, 'utf16le')
const hex = (text) => Buffer.from(text, 'hex')

describe('charsets', () => {
  test.each([
    ['declared Latin-1', latin1('Größe café\n'), 'text/plain; charset=ISO-8859-1', 'Größe café'],
    ['undeclared Latin-1', latin1('Größe café\n'), 'text/plain', 'Größe café'],
    ['Latin-1 that is declared as UTF-8', latin1('café\n'), 'text/plain; charset=utf-8', 'café'],
    ['Windows quotes', latin1('\x93a\x94 \x80\n'), 'text/plain; charset=latin1', '“a” €'],
    ['UTF-8 beside Latin-1', Buffer.concat([Buffer.from('✓ é\n'), latin1('café\n')]), '', '✓ é\ncafé'],
    ['a byte-order mark against the header', Buffer.from('\ufeffé 日本\n'), 'text/plain; charset=latin1', 'é 日本'],
    ['UTF-16 with its mark', utf16('\ufeffé ok\n'), 'text/plain', 'é ok'],
    ['big-endian UTF-16', utf16('\ufeffé ok\n').swap16(), 'text/plain', 'é ok'],
    ['UTF-16 with no mark', utf16('test é\n'), '', 'test é'],
    ['declared Shift JIS', hex('93fa967b8cea0a'), 'text/plain; charset=Shift_JIS', '日本語'],
    ['a charset that HTML declares', latin1('<meta charset="koi8-r"><pre>\xc4\xc1</pre>'), 'text/html', 'да'],
    ['an unknown charset', Buffer.from('é 🎉\n'), 'text/plain; charset=nonsense', 'é 🎉'],
    [
      'undeclared Cyrillic',
      hex('eef8e8e1eae020eaeeecefe8ebfff6e8e820efe5f0e5ece5edede0ff20ede520eeeff0e5e4e5ebe5ede00a'),
      '',
      'ошибка компиляции переменная не определена',
    ],
  ])('%s is readable, however it is cut into pieces', async (_, bytes, type, text) => {
    expect((await read(bytes, { type })).text).toBe(`${text}\n`)
    expect((await read(bytes, { type, pieceBytes: 3 })).text).toBe(`${text}\n`)
  })
})

describe('terminal codes', () => {
  test.each([
    ['colours', '\x1b[31mfailed\x1b[0m\r\n', 'failed'],
    ['a carriage return', '10%\r100%\n', '100%'],
    ['a shorter overwrite', 'abcdef\rxy\n', 'xycdef'],
    ['backspaces', 'working |\b/\b-\bdone\n', 'working done'],
    ['an erased line', 'Downloading a long name\r\x1b[KDone\n', 'Done'],
    ['lines that are redrawn', 'a 0%\nb 0%\n\x1b[2A\x1b[2Ka done\n\x1b[2Kb done\n', 'a done\nb done'],
    ['a title and a link', '\x1b]0;title\x07\x1b]8;;https://a.example\x1b\\text\x1b]8;;\x1b\\\n', 'text'],
    ['a cleared screen', 'error\n\x1b[H\x1b[2J\x1b[3Jnext\n', 'error\nnext'],
    ['a reset and a second screen', 'error\n\x1bc\x1b[?1049hnext\n\x1b[?1049l', 'error\nnext'],
    ['a count without bounds', 'a\x1b[2000000000b\x1b[2000000000L\x1b[2000000000S\n', 'a'],
  ])('%s leave no debris', async (_, log, text) => {
    expect((await read(log)).text).toBe(`${text}\n`)
    expect((await read(log, { pieceBytes: 2 })).text).toBe(`${text}\n`)
  })

  test('long and blank lines come through as they are, also once they have scrolled off', async () => {
    const log = `${`${'word 日本 '.repeat(150)}end\n\n`.repeat(60)}last\n`
    expect((await read(log)).text).toBe(log)
  })
})

describe('HTML', () => {
  test.each([
    ['<h1>Run</h1><script>x()</script><pre>a &lt; b\n  c</pre>', 'Run\n\na < b\n  c'],
    ['<pre><div>one</div><div>  two</div><div><br></div><div>three</div></pre>', 'one\n  two\n\nthree'],
    ['<div>one\n   two<br>three</div><div style="display: none">unseen</div>', 'one two\nthree'],
    ['<div style="white-space: pre-wrap">a\n  b</div>', 'a\n  b'],
    ['<table><tr><td>1</td><td>ok</td></tr><tr><td>2</td><td>failed</td></tr></table>', '1 ok\n2 failed'],
    ['<pre>\n\x1b[31m<b>red</b>\x1b[0m</pre>', 'red'],
  ])('%j shows as in a browser', async (html, text) => {
    expect((await read(html, { type: 'text/html', pieceBytes: 7 })).text).toBe(`${text}\n`)
  })

  test('plain text keeps its tags', async () => {
    expect((await read('<html> expected Vec<u8>\n')).text).toBe('<html> expected Vec<u8>\n')
  })

  test('elements that are never closed lose no line', async () => {
    const { text } = await read(`<pre>${'<span>line\n'.repeat(3000)}`, { type: 'text/html', pieceBytes: 1100 })
    expect(text).toBe('line\n'.repeat(3000))
  })
})

describe('sections', () => {
  test.each([
    ['GitHub', '::group::Build\none\ntwo\n::endgroup::\nafter\n'],
    ['Azure', '##[group]Build\none\ntwo\n##[endgroup]\nafter\n'],
    [
      'GitLab',
      '\x1b[0Ksection_start:1:b[collapsed=true]\r\x1b[0KBuild\none\ntwo\n\x1b[0Ksection_end:2:b\r\x1b[0Kafter\n',
    ],
    ['Travis', 'travis_fold:start:b\r\x1b[0KBuild\none\ntwo\ntravis_fold:end:b\r\x1b[0K\nafter\n'],
    ['HTML', '<html><details><summary>Build</summary><pre>one\ntwo</pre></details>after<br>'],
  ])('the marks of %s become a section under its title', async (_, log) => {
    const { text, sections } = await read(log, { type: '' })
    expect(text).toBe('Build\none\ntwo\nafter\n')
    expect(sections).toEqual([{ first: 0, last: 2 }])
  })

  test('an erased mark is still found after it has scrolled off', async () => {
    const filler = 'line\n'.repeat(150)
    const { sections } = await read(
      `${filler}section_start:1:b\r\x1b[0KBuild\n${filler}section_end:2:b\r\x1b[0K\n${filler}`,
    )
    expect(sections).toEqual([{ first: 150, last: 300 }])
  })
})

describe('a long log', () => {
  const megabyte = `${'x'.repeat(199)}\n`.repeat(5000)

  test('keeps its end, and the problems of its start', async () => {
    const log = `a.c:1:1: error: early\n${megabyte.repeat(6)}a.c:2:1: error: late\n`
    const { text, problems, firstErrorRow } = await read(log, { paths: ['a.c'] })
    const lines = text.split('\n')
    expect(lines[0]).toContain('The start is left out')
    expect(lines[firstErrorRow]).toBe('a.c:2:1: error: late')
    expect(text.length).toBeLessThan(limits.logBytes * 1.01)
    expect(problems.map(({ message }) => message)).toEqual(['early', 'late'])
  })

  test('stays within the limit when it has no line break at all', async () => {
    const reading = new Reading('text/plain', [])
    for (let sent = 0; sent < 7; sent++) await reading.write(Buffer.alloc(1_000_000, 'x'))
    expect(reading.view().text.length).toBeLessThan(limits.logBytes * 1.05)
  })
})

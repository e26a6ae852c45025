// @vitest-environment jsdom
import fc from 'fast-check'
import markdownIt from 'markdown-it'
import { beforeAll, describe, expect, test } from 'vitest'
import { topicHtml } from '../../src/app/page/drop-topic'
import { commentHtml } from '../../src/app/threads/comment-html.lazy'
import { onlyNames } from '../../webviews/components/writing/pasted-text'
import { prepareFor, renderMarkdown } from '../../webviews/markdown/render'

function onPage(text, options) {
  const root = document.createElement('div')
  root.append(renderMarkdown(text, options))
  return root
}

/** A second Markdown pass stands for the editor's own. Nothing is sanitised, so this shows what we hand it. */
function inThread(text, linkId = () => undefined) {
  const root = document.createElement('div')
  root.innerHTML = markdownIt({ html: true, linkify: true }).render(commentHtml(text, linkId))
  return root
}

const linesOf = (root) =>
  [...root.querySelectorAll('p')].flatMap((p) => p.innerHTML.split(/<br>\n?/).map((line) => line.replaceAll('\n', ' ')))

beforeAll(() => prepareFor(':tada:'))

const asTyped = String.raw`
Use Vec<String> here
pass <file> to it
Box<B> and Option<a>, or Map<i, b>
wrap it in <div>this</div> or <span class="x">that</span>
an open <b> tag, a stray </i> and <b><i>crossed
an empty <code></code> pair, and a <br> tag
<details> is never closed
<!-- a comment --> and <!-- an open one
<style>p{}</style> <textarea> <title> <?php echo 1 ?> <![CDATA[ x ]]>
<b onclick="x()">bold</b> <a href="javascript:x()">link</a> <img> <img src=x>
<std::vec::Vec> and Sample <sample@example.com>
HEAD~3..HEAD~1
HEAD~2~1 main~2~ HEAD~~1..HEAD~~2 feature~1~ v1.2~3~
HEAD^..HEAD^2 HEAD^2^ main^^ v1.0^{commit}^ a^b^c x^2+y^2
~/a:~/b and ~5ms or ~10ms, "^1.2.3"||"^2.0.0"
a==b && c==d, x == 1 || y == 2, a === b, ==123== Invalid read
std::a::b, host:a:b, a.rs:100:5, 12:100:30 and [::a:b:1]
__init__.py and __name__ == "__main__"
2*3*4, a*b + c*d, 2**8 + 2**4, f(*args, **kwargs)
src/*/mod.rs or test/*/a.rs, **/*.ts and **/*.js, *.c,*.h
C:\Users\me\.config\_old, \\server\share and \d+\.\d+
the pattern ^[a-z]+$ matches
handlers[name](event), list[0]() and vec![1](x)
return &sum; or &not;
[WIP]: later
[1]: https://a.example/a%20b
[^unused]: a note
*[UNUSED]: a term
Some(_) or Err(_), |_| x or |_| y, and Result<_, _> or Vec<_>
use a::*; use b::*; and {*} or {*}
count(*) or count(*), "*" or "*", and [*] or [*]
^.*word.*$ and (.*) (.*)
grep a\|b or \(a\), escaped as \\ here
{a}_{b}_{c}, pages/_app_/x and FOO_*_BAR or BAZ_*_QUX
==> a step <==
* * * * * run
>5 items
>>> import os
>= 3 is needed`
  .trim()
  .split('\n')

describe.each([
  ['on the page', onPage],
  ['in a thread', inThread],
])('%s', (_, render) => {
  test.each(asTyped)('%s shows as typed', (text) => {
    expect(render(text).textContent.trim()).toBe(text)
  })

  test('a mention of <script> hides nothing after it', () => {
    const paragraphs = [...render('Drop the <script> tag.\n\nThen merge.').querySelectorAll('p')]
    expect(paragraphs.map((p) => p.textContent)).toEqual(['Drop the <script> tag.', 'Then merge.'])
  })

  test('H~2~O has a subscript', () => {
    expect(render('H~2~O').querySelector('sub').textContent).toBe('2')
  })

  test('emoji stand as words of their own', () => {
    expect(render('Done (:tada::tada:), **:car:**!').textContent.trim()).toBe('Done (🎉🎉), 🚗!')
  })

  test('a comment of three short lines has three', () => {
    expect(linesOf(render('one\ntwo\nthree'))).toEqual(['one', 'two', 'three'])
  })

  test.each([
    ['a command that goes on', 'cargo build \\\n--release'],
    ['a diff', '- old\n- older\n+ new'],
    ['a conflict', '<<<<<<< HEAD\nours\n=======\ntheirs\n>>>>>>> topic'],
    ['a signature', 'Thanks\n--\nsample'],
    ['a comment of code', '/**\n* One\n*\n* Two\n*/'],
    ['backticks for apostrophes', 'it`s so\nand that`s all'],
  ])('%s keeps its lines and signs', (_, text) => {
    const lines = linesOf(render(text)).map((line) => line.replaceAll('&lt;', '<').replaceAll('&gt;', '>'))
    expect(lines).toEqual(text.split('\n'))
  })

  test('code with no fence keeps its indents', () => {
    expect(linesOf(render('if a:\n  b\nc'))).toEqual(['if a:', '&nbsp;&nbsp;b', 'c'])
  })

  test('the dashes after a commit’s trailers make no heading', () => {
    expect(render('Signed-off-by: sample\n---\na.rs | 2 +-').querySelector('h2')).toBeNull()
  })

  test.each([
    ['(*really?*)', 'em', 'really?'],
    ['(**`code`**), then', 'strong', 'code'],
    ['a _"quoted"_, word', 'em', '"quoted"'],
    ['Note:**this**', 'strong', 'this'],
    ['two `Vec`s and `a`', 'code', 'Vec'],
    ['Title\n---', 'h2', 'Title'],
    ['- one\n  + inner', 'li li', 'inner'],
  ])('%j is still markup', (text, selector, words) => {
    expect(render(text).querySelector(selector).textContent).toBe(words)
  })

  test.each(['vec![a](b)', '#![allow(x)]: $(pwd)', 'a_very/long.path::<T>'])(
    'the code `%s` holds exactly its text',
    (code) => {
      expect(render(`See \`${code}\` and [it](https://a.example).`).querySelector('code').textContent).toBe(code)
    },
  )

  test('a table drops no cell', () => {
    expect(render('| a |\n|---|\n| b || c |').textContent).toContain('b || c')
  })

  test('words after a fence are kept', () => {
    expect(render('```run this first\ncode\n```').querySelector('pre').textContent).toBe('run this first\ncode\n')
  })

  test('what follows code in a list is still text', () => {
    expect(render('- ```\n  a\n\n  b\n  ```\n  then __init__ <x>').querySelector('li').textContent).toContain(
      'then __init__ <x>',
    )
  })

  const names = fc.constantFrom(
    ...'script style b i a img svg iframe details summary code br textarea T String'.split(' '),
  )
  // Each piece has a mark of its own, so that a word that is lost cannot be mistaken for a later one.
  const shapes = [
    ...['§', 'Vec<§>', '<§>', '</§>', '<!--§', '§-->', '~§', 'HEAD~1..§~2', '§^', '^[§]', '§==§', ':§:', '§::a::§'],
    ...[
      '*§',
      '§*',
      '**§**',
      '_§',
      '__§__',
      '`§`',
      '`',
      '```',
      '~~~',
      '~~§',
      '[§]',
      '[§]:',
      '§[§](§)',
      '![§](§)',
      '[^§]:',
    ],
    ...[
      '&§;',
      '\\§',
      '|',
      '§|§',
      '|---|',
      '#',
      '-',
      '1.',
      '>',
      '$(§)',
      '[§](command:§)',
      '[§](javascript:§)',
      '<§ onload=§>',
    ],
    ...['<img src=§ onerror=§>', '<a href="vscode://§">', 'https://a.example/§', '§@example.com', '[toc]', '*[§]:'],
  ]
  const piece = fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom(...shapes) },
    names.map((name) => `<${name}>`),
    names.map((name) => `</${name}>`),
  )
  const gap = fc.constantFrom(' ', ' ', ' ', ', ', '\n', '\n', '\n\n', '\n    ')
  const prose = fc.array(fc.tuple(piece, gap), { maxLength: 30, size: 'max' }).map((parts) => {
    let next = 0
    return parts
      .flat()
      .join('')
      .replaceAll('§', () => `w${next++}x`)
  })

  test('every word of random prose is shown, in order, and none of it can run or load anything', () => {
    fc.assert(
      fc.property(prose, (text) => {
        const root = render(text)
        for (const contents of root.querySelectorAll('.table-of-contents')) contents.remove()
        // A fence's language shows as the colours of its code.
        const words = text.replace(/(```|~~~) *\w+,? *$/gm, '').match(/w\d+x/g) ?? []
        const shown = root.textContent.match(/w\d+x/g) ?? []
        const elements = [...root.querySelectorAll('*')]
        const attributes = elements.flatMap((element) => [...element.attributes])
        expect(shown.filter((word) => words.includes(word))).toEqual(words)
        expect(root.querySelector('script, style, iframe, textarea, svg, img')).toBeNull()
        expect(attributes.filter(({ name }) => /^(on|src|style)/.test(name))).toEqual([])
        expect(attributes.filter(({ name, value }) => name === 'href' && !/^(https:|mailto:|#)/.test(value))).toEqual(
          [],
        )
      }),
      { numRuns: Number(process.env.RUNS ?? 300) },
    )
  })
})

test('a note in a drop shows as typed', () => {
  const message = asTyped.join('\n')
  const note = { id: 'a'.repeat(40), at: 0, author: { name: 'sample' }, message: { _type: 'basic', message } }
  const html = topicHtml({ branches: [] }, { id: note.id, subject: 'Topic', notes: [note] })
  expect(new DOMParser().parseFromString(html, 'text/html').querySelector('article p').textContent).toBe(message)
})

describe('a description', () => {
  const wrapped = [
    'The parser took any unit that began with a known letter, so that a week',
    'was read as a watt. It now refuses units that it does not know, and says',
    'which.',
  ]
  const reflowed = (lines) => linesOf(onPage(lines.join('\n'), { reflow: true }))

  test('that is wrapped at 72 columns reads as a paragraph', () => {
    expect(reflowed(wrapped)).toEqual([wrapped.join(' ')])
  })

  test('keeps its trailers as lines, however long', () => {
    const trailers = [
      `Fixes: 0123abc ("${'a long subject '.repeat(3)}that goes on")`,
      'Signed-off-by: sample',
      'Acked-by: other',
    ]
    expect(reflowed([wrapped[0], ...trailers])).toEqual([wrapped[0], ...trailers])
  })

  test('keeps short lines', () => {
    expect(reflowed(['Before: 3 s', 'and now', 'one second'])).toHaveLength(3)
  })
})

describe('in a thread', () => {
  test('an image is a link, and is not loaded', () => {
    const root = inThread('![chart](https://a.example/a.png) <img src="https://a.example/b.png">')
    expect(root.querySelector('img')).toBeNull()
    expect(root.querySelectorAll('a[href^="https://a.example/"]')).toHaveLength(2)
  })

  test('an id is linked, but not within another link or a block of code', () => {
    const text = 'See 0123abc, [0123abc](https://a.example)\n```\n0123abc\n```'
    const root = inThread(text, () => ({ href: 'command:open', title: '"><img>' }))
    expect([...root.querySelectorAll('a[href="command:open"]')].map((link) => link.title)).toEqual(['"><img>'])
  })
})

test.each([
  ['', true],
  ['my shot.png', true],
  ['file:///pictures/my%20shot.png\n', true],
  ['Look at my shot.png', false],
])('whether the pasted text %j only names the file that came with it', (text, only) => {
  expect(onlyNames(text, [{ name: 'my shot.png' }])).toBe(only)
})

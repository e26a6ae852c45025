import type { Token } from 'markdown-it'

// The editor strips `dir` from a comment, and keeps `align`. So a block whose words run from right to left is aligned
// to the right, and Unicode's own mark gives its direction. The mark holds until the end of its line.

const [isolate, leftToRight, end] = ['\u2067', '\u2066', '\u2069']
const rightToLeft =
  /[\p{Script=Hebrew}\p{Script=Arabic}\p{Script=Syriac}\p{Script=Thaana}\p{Script=Nko}\p{Script=Adlam}]/u

/** The first letter decides, as it does in a browser. Code and a mention at the start do not count. */
function runsRightToLeft(inline: Token | undefined): boolean {
  const words = (inline?.children ?? []).map(({ type, content }) => (type === 'text' ? content : '')).join('')
  return rightToLeft.test(/\p{L}/u.exec(words.replace(/^\s*@\S+/, ''))?.[0] ?? '')
}

function textLike(token: Token, content: string): Token {
  return Object.assign(Object.create(Object.getPrototypeOf(token) as object) as Token, token, {
    ...{ type: 'text', tag: '', nesting: 0, children: null, content },
  })
}

/** A real list keeps its bullets on the left, so one that runs the other way is drawn as blocks with typed bullets. */
export function setRightToLeft(tokens: readonly Token[]): void {
  const lists: { isTurned: boolean; number: number | undefined }[] = []
  let bullet = ''
  for (const [at, token] of tokens.entries()) {
    if (token.type.endsWith('_list_open')) {
      const isTurned = runsRightToLeft(tokens.slice(at, at + 4).find(({ type }) => type === 'inline'))
      lists.push({ isTurned, number: token.tag === 'ol' ? Number(token.attrGet('start') ?? 1) : undefined })
    }
    const list = lists.at(-1)
    if (list?.isTurned && /_list_|^list_item/.test(token.type)) {
      token.tag = 'div'
      if (token.nesting === 1) token.attrs = [['align', 'right']]
      if (token.type === 'list_item_open')
        bullet = `${'\u2003'.repeat(lists.length - 1)}${list.number === undefined ? '•' : `${list.number++}.`} `
    }
    if (token.type.endsWith('_list_close')) lists.pop()
    if (token.type !== 'inline' || (bullet === '' && !runsRightToLeft(token))) continue
    tokens[at - 1]?.attrSet('align', 'right')
    for (const child of token.children ?? []) if (child.type === 'hardbreak') child.content = isolate
    // Without marks of its own, `foo()` would read `()foo`.
    const children = (token.children ?? []).flatMap((child) =>
      child.type === 'code_inline' ? [textLike(token, leftToRight), child, textLike(token, end)] : child,
    )
    token.children = [textLike(token, isolate + bullet), ...children]
    bullet = ''
  }
}

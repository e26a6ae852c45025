import DOMPurify from 'dompurify'
import { limits } from '../../src/model/limits'
import { proseParser } from '../../src/model/prose/parser'
import { renderProse, type ProseOptions, type Unformatted } from '../../src/model/prose/render'
import { contents } from './contents'
import { markInvisible } from './invisible'

const markdown = proseParser().use(contents)

let emoji: Promise<void> | undefined
let hasEmoji = false

/** The table of emoji is large, so it waits for the first text that may use one. Undefined when there is no need. */
export function prepareFor(text: string): Promise<void> | undefined {
  if (hasEmoji || !/:[a-z+-][\w+-]*:|:(100|1234|8ball|\d\w\w_place_medal):/.test(text)) return undefined
  return (emoji ??= import('../../src/model/prose/emoji').then(({ addEmoji }) => {
    addEmoji(markdown)
    hasEmoji = true
  }))
}

/** Only the classes that Markdown itself gives. With any other, a peer could imitate the page's own badges. */
const ownClass = /^(language-[\w+#-]+|task-list-[\w-]+|footnotes?(-[\w-]+)?|table-of-contents)$/

DOMPurify.addHook('uponSanitizeAttribute', (element, attribute) => {
  if (attribute.attrName === 'class')
    attribute.attrValue = attribute.attrValue
      .split(/\s+/)
      .filter((name) => ownClass.test(name))
      .join(' ')
  const align = attribute.attrName === 'style' && /^text-align:(left|center|right)$/.exec(attribute.attrValue)?.[1]
  if (align) element.setAttribute('align', align)
})

function sanitise(html: string): DocumentFragment {
  const fragment =
    DOMPurify.sanitize(html, {
      USE_PROFILES: { html: true, svg: true },
      FORBID_TAGS:
        'style form button select textarea option dialog audio video source track picture image map area marquee template main nav header footer aside'.split(
          ' ',
        ),
      FORBID_ATTR:
        'style srcset background poster target name for tabindex role autofocus popover popovertarget xlink:href hidden'.split(
          ' ',
        ),
      ALLOW_DATA_ATTR: false,
      ALLOW_ARIA_ATTR: false,
      SANITIZE_NAMED_PROPS: true,
      RETURN_DOM_FRAGMENT: true,
    }) ?? document.createDocumentFragment()
  for (const input of fragment.querySelectorAll('input')) {
    if (input.type !== 'checkbox') input.remove()
    input.disabled = true
    input.setAttribute('aria-label', input.checked ? 'Done' : 'Not done')
  }
  // Addresses are moved to where the browser does nothing with them. The page decides what each one may do.
  for (const image of fragment.querySelectorAll('img')) {
    image.dataset['src'] = image.getAttribute('src') ?? ''
    image.alt ||= 'Image'
    image.removeAttribute('src')
  }
  for (const link of fragment.querySelectorAll('[href]')) {
    const href = link.getAttribute('href') ?? ''
    if (link.localName !== 'a' || !/^(https?:\/\/|mailto:|#|[0-9a-f]{40}$)/i.test(href)) link.removeAttribute('href')
    else if (!href.startsWith('#')) link.setAttribute('title', href)
  }
  return fragment
}

/** For screen readers, a text's headings rank below the page's own and skip no level. */
function makeAccessible(fragment: DocumentFragment): void {
  let previous = 2
  for (const heading of fragment.querySelectorAll('h1, h2, h3, h4, h5, h6')) {
    previous = Math.min(previous + 1, Number(heading.localName[1]) + 2)
    heading.setAttribute('aria-level', String(previous))
  }
  for (const scroller of fragment.querySelectorAll<HTMLElement>('pre, table')) scroller.tabIndex = 0
}

function isTooDeep(fragment: DocumentFragment): boolean {
  let level = [...fragment.children]
  for (let depth = 0; depth <= limits.markdownNesting; depth++)
    level = level.flatMap((element) => [...element.children])
  return level.length > 0
}

const notices: Record<Unformatted, string> = {
  'too long': `This text is over the limit of ${limits.commentCharacters.toLocaleString('en')} characters, so only its start is shown.`,
  'too deep': `This text is nested more than ${limits.markdownNesting} levels deep, so it is shown unformatted.`,
  'too large': 'This text has too much formatting to draw, so it is shown unformatted.',
  failed: 'This text could not be formatted, so it is shown as it was typed.',
}

/** Safe nodes for a peer's text, or the reason why it is to be shown as plain text. `reflow` is for descriptions. */
export function renderMarkdown(text: string, options: ProseOptions = {}): DocumentFragment | string {
  const rendered = renderProse(markdown, text, options)
  if (!('html' in rendered)) return notices[rendered.unformatted]
  const fragment = sanitise(rendered.html)
  if (isTooDeep(fragment)) return notices['too deep']
  makeAccessible(fragment)
  // Bullets, a quotation's bar and a table's columns then start on the side where the words do.
  for (const block of fragment.querySelectorAll('ul, ol, blockquote, table'))
    if (!block.parentElement?.closest('ul, ol, blockquote')) block.setAttribute('dir', 'auto')
  for (const code of fragment.querySelectorAll('pre, code, tt, kbd, samp'))
    if (!code.parentElement?.closest('pre, code')) markInvisible(code)
  return fragment
}

import { messageOf } from '../../src/model/failure'
import { idsIn, idWord, isWebUrl, oidPattern, shortId } from '../../src/model/ids'
import { capitalise } from '../../src/model/text'
import type { Reference } from '../../src/protocol/views'
import { request } from '../host'

const batch = new Set<string>()
let resolving: Promise<Record<string, Reference>> | undefined

/** The words of all the texts that are drawn together are looked up in one request. */
function resolve(words: readonly string[]): Promise<Record<string, Reference>> {
  for (const word of words) batch.add(word)
  return (resolving ??= Promise.resolve().then(() => {
    const all = [...batch].slice(0, 500)
    batch.clear()
    resolving = undefined
    return request('resolveIds', { words: all })
  }))
}

function referenceLink(word: string, { kind, title, status }: Reference): HTMLAnchorElement {
  const link = document.createElement('a')
  link.href = '#'
  link.className = 'mono'
  link.dataset['reference'] = word
  link.textContent = word.length === 40 ? shortId(word) : word
  link.title = `${capitalise([status, kind].filter(Boolean).join(' '))}: ${title}`
  return link
}

async function linkIds(root: HTMLElement): Promise<void> {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT)
  const nodes: Text[] = []
  while (walker.nextNode()) {
    const node = walker.currentNode as Text
    if (idsIn(node.data).length > 0 && !node.parentElement?.closest('a, pre, svg')) nodes.push(node)
  }
  if (nodes.length === 0) return
  const references = await resolve(nodes.flatMap((node) => idsIn(node.data)))
  for (const node of nodes) {
    for (const { 0: word, index } of [...node.data.matchAll(idWord)].reverse()) {
      const reference = references[word]
      if (!reference) continue
      const own = node.splitText(index)
      own.splitText(word.length)
      own.replaceWith(referenceLink(word, reference))
    }
  }
}

function notice(text: string): HTMLElement {
  return Object.assign(document.createElement('span'), { className: 'quiet', textContent: `[${text}]` })
}

async function load(image: HTMLImageElement, shown: Element, source: Promise<string>): Promise<void> {
  try {
    image.src = await source
    if (shown !== image) shown.replaceWith(image)
  } catch (error) {
    shown.replaceWith(notice(`${image.alt}: ${messageOf(error)}`))
  }
}

function showImage(image: HTMLImageElement): void {
  const source = image.dataset['src'] ?? ''
  if (source.startsWith('data:image/')) {
    image.src = source
  } else if (oidPattern.test(source)) {
    void load(image, image, request('attachedImage', { blob: source }))
  } else if (isWebUrl(source)) {
    // Loading it tells its host who is reading, so that waits for a click.
    const button = Object.assign(document.createElement('button'), { className: 'chip', title: source })
    button.textContent = `Load image from ${new URL(source).host}: ${image.alt}`
    button.addEventListener('click', (event) => {
      event.preventDefault()
      event.stopPropagation()
      void load(image, button, request('remoteImage', { url: source }))
    })
    image.replaceWith(button)
  } else {
    image.replaceWith(notice(image.alt))
  }
}

/** Adds what needs the host or a grammar: images, links for ids, and colours for code. */
export function enhance(root: HTMLElement): void {
  root.querySelectorAll('img').forEach(showImage)
  linkIds(root).catch(() => undefined)
  for (const code of root.querySelectorAll<HTMLElement>('pre > code[class^="language-"]')) {
    void import('./highlight').then(({ highlight }) => {
      highlight(code, code.className.slice('language-'.length))
    })
  }
}

/** Does what a link in a text asks, and never lets the editor act on it. */
export async function followLink(event: MouseEvent, root: HTMLElement): Promise<void> {
  const link = event.target instanceof Element ? event.target.closest('a') : null
  if (!link) return
  event.preventDefault()
  event.stopPropagation()
  const [href, word] = [link.getAttribute('href') ?? '', link.getAttribute('data-reference')]
  if (word !== null) await request('openReference', { word })
  else if (href.startsWith('#'))
    root
      .querySelector(`#${CSS.escape(`user-content-${decodeURIComponent(href.slice(1))}`)}`)
      ?.scrollIntoView({ block: 'center' })
  else if (oidPattern.test(href)) await request('saveAttachment', { blob: href, name: link.textContent })
  else if (href !== '') await request('openUrl', { url: href })
}

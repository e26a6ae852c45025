import { messageOf } from '../../src/model/failure'
import { idWord, isWebUrl, oidPattern, shortId } from '../../src/model/ids'
import { limits } from '../../src/model/limits'
import { capitalise } from '../../src/model/text'
import type { Reference } from '../../src/protocol/views'
import { request } from '../host'

const batch = new Set<string>()
let resolving: Promise<Record<string, Reference>> | undefined

/** The words of all the texts that are drawn together are looked up in one request. */
function resolve(words: readonly string[]): Promise<Record<string, Reference>> {
  for (const word of words) batch.add(word)
  return (resolving ??= Promise.resolve().then(() => {
    const all = [...batch].slice(0, limits.idsPerText)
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
  const found = new Map<Text, RegExpExecArray[]>()
  for (let room: number = limits.idsPerText; room > 0 && walker.nextNode();) {
    const node = walker.currentNode as Text
    const ids = [...node.data.matchAll(idWord)].slice(0, room)
    if (ids.length === 0 || node.parentElement?.closest('a, pre, svg')) continue
    found.set(node, ids)
    room -= ids.length
  }
  if (found.size === 0) return
  const references = await resolve([...found.values()].flat().map(([word]) => word))
  for (const [node, ids] of found) {
    for (const { 0: word, index } of ids.reverse()) {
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

function loadOnClick(image: HTMLImageElement, label: string, title: string, source: () => Promise<string>): void {
  const button = Object.assign(document.createElement('button'), { className: 'chip', title })
  button.textContent = `${label}: ${image.alt}`
  button.addEventListener('click', (event) => {
    event.preventDefault()
    event.stopPropagation()
    void load(image, button, source())
  })
  image.replaceWith(button)
}

function showImages(root: HTMLElement): void {
  let attached = 0
  for (const image of root.querySelectorAll('img')) {
    const source = image.dataset['src'] ?? ''
    if (source.startsWith('data:image/')) {
      image.src = source
    } else if (oidPattern.test(source)) {
      const read = () => request('attachedImage', { blob: source })
      if (++attached <= limits.attachmentsPerText) void load(image, image, read())
      else loadOnClick(image, 'Load image', source, read)
    } else if (isWebUrl(source)) {
      // Loading it tells its host who is reading, so that waits for a click.
      loadOnClick(image, `Load image from ${new URL(source).host}`, source, () =>
        request('remoteImage', { url: source }),
      )
    } else {
      image.replaceWith(notice(image.alt))
    }
  }
}

const mostColouredBlocks = 100

async function colourCode(root: HTMLElement): Promise<void> {
  const blocks = [...root.querySelectorAll<HTMLElement>('pre > code[class^="language-"]')]
  if (blocks.length === 0) return
  const { highlight } = await import('./highlight')
  for (const code of blocks.slice(0, mostColouredBlocks)) {
    if (!root.contains(code)) return
    highlight(code, code.className.slice('language-'.length))
    // The page answers keys and clicks between two blocks.
    await new Promise((next) => setTimeout(next))
  }
}

/** Adds what needs the host or a grammar: images, links for ids, and colours for code. */
export function enhance(root: HTMLElement): void {
  showImages(root)
  linkIds(root).catch(() => undefined)
  colourCode(root).catch(() => undefined)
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

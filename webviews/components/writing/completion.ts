import { ref, shallowRef, type Ref } from 'vue'
import { mentionBeingTyped } from '../../../src/model/cobs/mentions'
import { shortId } from '../../../src/model/ids'
import { request } from '../../host'

/** Replaces the selection as typing would, so that Undo takes it back. */
export function insertText(field: HTMLTextAreaElement, text: string): void {
  field.focus()
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- nothing else adds to a field's undo history
  document.execCommand('insertText', false, text)
}

interface Offer {
  /** What takes the place of the word. */
  text: string
  id?: string
  label: string
}

async function offersFor(word: string): Promise<Offer[]> {
  if (word.startsWith('@'))
    return (await request('completePerson', { typed: word })).map(({ text, name }) => ({ text, label: name }))
  const found = await request('complete', { query: word.replace('#', '') })
  return found
    .filter(({ id }) => word.startsWith('#') || id.startsWith(word))
    .map(({ kind, id, title }) => ({ text: id, id: `${kind} ${shortId(id)}`, label: title }))
}

/** Offers people after `@`, and patches, issues and commits after `#` and a word, or the first digits of an id. */
export function useCompletion(field: Readonly<Ref<HTMLTextAreaElement | null>>) {
  const offers = shallowRef<Offer[]>([])
  /** Nothing is chosen until an arrow key asks, so that Enter stays a new line. */
  const active = ref<number>()
  let typed = ''

  function dismiss(): void {
    typed = ''
    offers.value = []
  }

  async function update(): Promise<void> {
    const before =
      field.value?.value.slice(Math.max(0, field.value.selectionStart - 50), field.value.selectionStart) ?? ''
    const word =
      mentionBeingTyped(before) ??
      /(?<=^|[\s(])(#(?!\d{1,3}$)[\p{L}\p{N}_-]{1,40}|[0-9a-f]{4,39})$/u.exec(before)?.[0] ??
      ''
    // What was offered for the word as it was must not be taken for the word as it is.
    typed = word
    active.value = undefined
    if (word === '') offers.value = []
    const found = word === '' ? [] : await offersFor(word).catch(() => [])
    if (word !== typed) return
    offers.value = found
    active.value = undefined
  }

  function accept(offer: Offer | undefined): void {
    if (!field.value || !offer) return
    const end = field.value.selectionStart
    if (field.value.value.slice(0, end).endsWith(typed)) field.value.setSelectionRange(end - typed.length, end)
    insertText(field.value, `${offer.text} `)
    dismiss()
  }

  /** Gives whether the key was meant for the list. */
  function handle(event: KeyboardEvent): boolean {
    const count = offers.value.length
    if (count === 0 || event.ctrlKey || event.metaKey || event.shiftKey) return false
    if (event.key === 'ArrowDown') active.value = ((active.value ?? -1) + 1) % count
    else if (event.key === 'ArrowUp') active.value = ((active.value ?? 0) + count - 1) % count
    else if (event.key === 'Enter' && active.value !== undefined) accept(offers.value[active.value])
    else if (event.key === 'Tab' && (active.value !== undefined || /^[#@]/.test(typed)))
      accept(offers.value[active.value ?? 0])
    else if (event.key === 'Escape') dismiss()
    else {
      if (/^(Arrow|Page|Home|End)/.test(event.key)) dismiss()
      return false
    }
    return true
  }

  return { offers, active, update, accept, handle, dismiss }
}

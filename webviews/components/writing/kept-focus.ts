import { onBeforeUnmount, onMounted, type Ref } from 'vue'
import { saveState } from '../../host'
import { useDrafts } from '../../stores/drafts'

/** A hidden page is rebuilt. The field that had the keyboard then gets it back, once the page has it. */
export function keepFocus(field: Readonly<Ref<HTMLElement | null>>, key: string): void {
  const drafts = useDrafts()
  const take = () => {
    if (document.activeElement === document.body) field.value?.focus({ preventScroll: true })
  }
  onMounted(() => {
    field.value?.addEventListener('focus', () => {
      saveState({ typing: key })
    })
    // When the keyboard leaves the page, nothing in it gains it. `document.hasFocus()` can still be true by then.
    field.value?.addEventListener('blur', ({ relatedTarget }) => {
      if (relatedTarget) saveState({ typing: undefined })
    })
    if (drafts.hadFocus !== key) return
    drafts.hadFocus = undefined
    if (document.hasFocus()) take()
    else window.addEventListener('focus', take, { once: true })
  })
  onBeforeUnmount(() => {
    window.removeEventListener('focus', take)
  })
}

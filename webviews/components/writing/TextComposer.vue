<script setup lang="ts">
import { computed, nextTick, ref, useId, useTemplateRef, watchPostEffect } from 'vue'
import { editConflict, placeKey } from '../../../src/model/drafts/place'
import { messageOf } from '../../../src/model/failure'
import { useDrafts, type Entry } from '../../stores/drafts'
import { usePage } from '../../stores/page'
import IconButton from '../controls/IconButton.vue'
import MarkdownText from '../controls/MarkdownText.vue'
import UiButton from '../controls/UiButton.vue'
import { attach } from './attach'
import { insertText, useCompletion } from './completion'
import EditConflict from './EditConflict.vue'
import { keepFocus } from './kept-focus'
import { onlyNames } from './pasted-text'

const props = defineProps<{
  entry: Entry
  /** Names the text field. */
  label: string
  /** The word on the button that sends. Without one, the text is only kept. */
  action?: string | undefined
  /** Whether it can be sent with no text. */
  optional?: boolean
  /** For an edit, what is stored now. */
  current?: { text: string; title?: string | undefined }
  /** Whether it is the whole page, and so cannot be closed. */
  fixed?: boolean
}>()

const page = usePage()
/** There, Option with a letter types another letter. */
const isMac = navigator.userAgent.includes('Macintosh')
const drafts = useDrafts()
const listId = useId()
const field = useTemplateRef<HTMLTextAreaElement>('field')
const titleField = useTemplateRef<HTMLInputElement>('titleField')
const previewPane = useTemplateRef<HTMLElement>('previewPane')
const filePicker = useTemplateRef<HTMLInputElement>('filePicker')
const previewing = ref(false)
const attachProblem = ref<string>()
const { offers, active, ...completion } = useCompletion(field)

keepFocus(field, placeKey(props.entry.place))

const content = computed(() => props.entry.content)
const conflict = computed(() => props.current !== undefined && editConflict(content.value, props.current))
const sendable = computed(
  () =>
    !props.entry.sending &&
    !conflict.value &&
    content.value.title?.trim() !== '' &&
    (props.optional || content.value.text.trim() !== ''),
)
const reflow = computed(() => {
  const { place } = props.entry
  return place.type === 'edit' ? page.isDescription(place.post) : place.type === 'new' || place.type === 'revision'
})
const valueOf = (event: Event) => (event.target as HTMLInputElement).value

watchPostEffect(() => {
  if (drafts.wantsFocus !== placeKey(props.entry.place) || !field.value) return
  drafts.wantsFocus = undefined
  void focus()
})

async function focus() {
  previewing.value = false
  await nextTick()
  ;(titleField.value ?? field.value)?.focus()
}

function send() {
  if (sendable.value && props.action !== undefined) void drafts.send(props.entry)
}

async function togglePreview() {
  previewing.value = !previewing.value
  await nextTick()
  ;(previewing.value ? previewPane : field).value?.focus()
}

function onKey(event: KeyboardEvent) {
  if (event.isComposing || event.defaultPrevented) return
  if (!completion.handle(event)) {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) send()
    else if (event.code === 'KeyP' && event.altKey && event.ctrlKey === isMac) void togglePreview()
    else if (event.key === 'Escape' && !props.fixed) drafts.putAside(props.entry)
    else return
  }
  event.preventDefault()
  event.stopPropagation()
}

function onInput(event: Event) {
  void drafts.save(props.entry, { text: valueOf(event) })
  void completion.update()
}

/** Text that comes with files is pasted too, unless it only names them, as a file manager's does. */
function onPaste(event: ClipboardEvent) {
  const files = [...(event.clipboardData?.files ?? [])]
  const text = event.clipboardData?.getData('text/plain') ?? ''
  if (files.length > 0 && field.value && !onlyNames(text, files)) insertText(field.value, text.replace(/\n?$/, '\n'))
  void attachFiles(event.clipboardData?.files, event)
}

async function attachFiles(files: FileList | null | undefined, event: Event) {
  if (!files?.length) return
  event.preventDefault()
  attachProblem.value = undefined
  previewing.value = false
  for (const file of [...files]) {
    try {
      const { embed, markdown } = await attach(file)
      void drafts.save(props.entry, { attachments: [...(content.value.attachments ?? []), embed] })
      if (field.value) insertText(field.value, `${markdown}\n`)
    } catch (error) {
      attachProblem.value = messageOf(error)
    }
  }
  if (filePicker.value) filePicker.value.value = ''
}
</script>

<template>
  <div class="composer stack" role="group" :aria-label="`${label} composer`" @keydown="onKey">
    <input
      v-if="content.title !== undefined"
      ref="titleField"
      type="text"
      dir="auto"
      aria-label="Title"
      placeholder="Title"
      :value="content.title"
      :readonly="entry.sending"
      @input="drafts.save(entry, { title: valueOf($event) })"
    />
    <!-- Hidden and not removed, which keeps its undo history. -->
    <textarea
      v-show="!previewing"
      ref="field"
      dir="auto"
      rows="4"
      aria-autocomplete="list"
      :aria-label="label"
      :aria-controls="offers.length > 0 ? listId : undefined"
      :aria-activedescendant="offers.length > 0 && active !== undefined ? `${listId}-${active}` : undefined"
      :placeholder="`${label}, in Markdown. Type @ to mention someone, or # and a word to link a patch, issue or commit. To attach a file, paste it, or hold Shift and drop it.`"
      :value="content.text"
      :readonly="entry.sending"
      @input="onInput"
      @blur="completion.dismiss"
      @paste="onPaste"
      @click="completion.dismiss"
      @drop="attachFiles($event.dataTransfer?.files, $event)"
    />
    <ul v-if="offers.length > 0" :id="listId" class="plain-list card offers" role="listbox" aria-label="Completions">
      <li
        v-for="(offer, index) in offers"
        :id="`${listId}-${index}`"
        :key="offer.text"
        class="clip"
        role="option"
        :aria-selected="index === active"
        @mousedown.prevent="completion.accept(offer)"
      >
        <span v-if="offer.id" class="mono">{{ offer.id }}</span> {{ offer.label }}
      </li>
    </ul>
    <p v-if="offers.length > 0" class="quiet">Choose with ↓ and Enter.</p>
    <div v-if="previewing" ref="previewPane" class="card padded preview" role="group" aria-label="Preview" tabindex="0">
      <MarkdownText :text="content.text || '*Nothing to preview.*'" :reflow="reflow" />
    </div>
    <slot />
    <EditConflict v-if="conflict && current" :entry="entry" :current="current" />
    <p v-if="entry.error ?? attachProblem" class="notice red" role="alert">
      <span>{{ entry.error ? `Not sent. ${entry.error} Your text is kept.` : attachProblem }}</span>
    </p>
    <div class="row">
      <UiButton v-if="action" primary :disabled="!sendable" title="Ctrl+Enter or ⌘+Enter" @click="send">
        {{ entry.sending ? 'Sending…' : entry.error ? 'Retry' : action }}
      </UiButton>
      <UiButton
        v-if="!fixed"
        title="Close this box and keep its text for later (Escape)"
        @click="drafts.putAside(entry)"
        >Keep as Draft</UiButton
      >
      <IconButton
        icon="open-preview"
        :label="`Preview (${isMac ? 'Ctrl+Option' : 'Alt'}+P)`"
        :aria-pressed="previewing"
        @click="togglePreview"
      />
      <IconButton
        icon="attach"
        label="Attach a File"
        title="Attach a File. You can also paste one, or hold Shift and drop it."
        @click="filePicker?.click()"
      />
      <input ref="filePicker" type="file" multiple hidden @change="attachFiles(filePicker?.files, $event)" />
      <span class="grow" />
      <UiButton :disabled="entry.sending" @click="!entry.sending && drafts.discard(entry)">Discard</UiButton>
    </div>
  </div>
</template>

<style scoped>
textarea {
  field-sizing: content;
  width: 100%;
  min-height: 6.6em;
  max-height: 60vh;
  resize: vertical;
}

p {
  margin: 0;
}

.preview {
  min-height: 6.6em;
}

.offers li {
  padding: 2px 8px;
  cursor: pointer;
}

.offers li[aria-selected='true'] {
  color: var(--vscode-list-activeSelectionForeground);
  background: var(--vscode-list-activeSelectionBackground);
  outline: 1px solid var(--vscode-contrastActiveBorder, transparent);
}
</style>

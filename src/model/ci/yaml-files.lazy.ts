import { isMap, isScalar, parseDocument, type Node } from 'yaml'

/** A mistake in a file, between two offsets of its text. */
export interface Mistake {
  start: number
  end: number
  message: string
  /** The adapter accepts it, but it is unlikely to be what was meant. */
  isWarning?: true
}

/** `script` is there only if the adapter would run one. */
export interface NativePlan {
  script?: string
  mistakes: Mistake[]
}

const example = 'Write “shell: |”, and the commands on indented lines below it.'

/** Reads `.radicle/native.yaml` as radicle-native-ci does, which fails a run for a mistake without naming it. */
export function readNativePlan(text: string): NativePlan {
  // With this schema `shell: true` is the command `true`, as it is for the adapter.
  const document = parseDocument(text, { schema: 'failsafe', prettyErrors: false })
  const at = (node: unknown, message: string): Mistake => {
    const [start = 0, end = text.split('\n', 1)[0]?.length ?? 0] = (node as Node | null)?.range ?? []
    return { start, end, message }
  }
  const [syntax] = document.errors
  if (syntax) {
    const reason = syntax.code === 'MULTIPLE_DOCS' ? 'It holds more than one document' : syntax.message
    return { mistakes: [{ start: syntax.pos[0], end: syntax.pos[1], message: `This is not valid YAML. ${reason}.` }] }
  }
  const { contents } = document
  if (!isMap(contents)) return { mistakes: [at(contents, `The key “shell” is missing. ${example}`)] }
  const nameOf = (key: unknown) => (isScalar(key) ? String(key.value) : '')
  const mistakes = contents.items
    .filter(({ key }) => nameOf(key) !== 'shell')
    .map(({ key }) => at(key, `“${nameOf(key)}” is not a key that radicle-native-ci knows. Its only key is “shell”.`))
  const shell = contents.items.find(({ key }) => nameOf(key) === 'shell')
  const script = isScalar(shell?.value) ? String(shell.value.value) : ''
  if (!shell) {
    if (mistakes.length === 0) mistakes.push(at(contents, `The key “shell” is missing. ${example}`))
  } else if (shell.value && !isScalar(shell.value)) {
    mistakes.push(at(shell.key, `“shell” must be one text, not a list or a map. ${example}`))
  } else if (/^\s*$/.test(script.replace(/^[ \t]*#.*$/gm, ''))) {
    mistakes.push(at(shell.key, '“shell” has no commands, so every run would pass without testing anything.'))
  }
  if (mistakes.length > 0) return { mistakes }
  const value = shell?.value
  const isJoined =
    isScalar(value) && value.type === 'PLAIN' && text.slice(value.range[0], value.range[1]).includes('\n')
  const joined = 'YAML joins these lines into one command. Write “shell: |” to run each line by itself.'
  return { script, mistakes: isJoined ? [{ ...at(shell?.key, joined), isWarning: true }] : [] }
}

/** The text at a top-level key of an adapter's configuration. */
export function readSetting(text: string, key: string): string | undefined {
  const value = parseDocument(text, { schema: 'failsafe' }).get(key)
  return typeof value === 'string' && value !== '' ? value : undefined
}

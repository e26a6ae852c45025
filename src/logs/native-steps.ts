/**
 * How far a log of radicle-native-ci has come. It begins with the request and the script, which quote what peers wrote.
 * Each step then gives its exit code before its output, and no step follows one that failed.
 */
export type NativeStage = 'not-native' | 'heading' | 'passed' | 'failed'

export function nativeStage(before: NativeStage, text: string): NativeStage {
  if (before === 'failed') return before
  if (before === 'not-native') return text.startsWith('Adapter run ID:') ? 'heading' : before
  if (before === 'heading' && text.startsWith('Failed to load .radicle/')) return 'failed'
  if (text === 'Command arguments:') return 'heading'
  const code = before === 'heading' ? /^Exit code: (-?\d+)$/.exec(text)?.[1] : undefined
  return code === undefined ? before : code === '0' ? 'passed' : 'failed'
}

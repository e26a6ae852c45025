const isMac = navigator.userAgent.includes('Macintosh')
/** The editor gives up on a chord after this long. */
const chordMs = 5000

/** The first key of the review keys, or of the editor's own chords. AltGr+Q is left out: it types `@` in Germany. */
function beginsChord(event: KeyboardEvent): boolean {
  const { altKey, ctrlKey, metaKey, shiftKey } = event
  const is = (letter: string) =>
    /^[a-z]$/i.test(event.key) ? event.key.toUpperCase() === letter : event.code === `Key${letter}`
  if (event.getModifierState('AltGraph')) return false
  if (shiftKey) return isMac && ctrlKey && is('Q')
  return (is('Q') && altKey && ctrlKey === isMac) || (is('K') && !altKey && (isMac ? metaKey : ctrlKey))
}

/**
 * The editor hears a page's keys only after the page has acted on them. This keeps the second key of a chord from being
 * typed as well. It gives the way to stop.
 */
export function leaveChordsToEditor(): () => void {
  let begunAt: number | undefined
  const onKey = (event: KeyboardEvent) => {
    if (['Alt', 'Control', 'Meta', 'Shift'].includes(event.key)) return
    const isSecond = begunAt !== undefined && event.timeStamp - begunAt < chordMs
    begunAt = !isSecond && beginsChord(event) ? event.timeStamp : undefined
    if (isSecond || begunAt !== undefined) event.preventDefault()
  }
  const forget = () => (begunAt = undefined)
  window.addEventListener('keydown', onKey, true)
  window.addEventListener('blur', forget)
  return () => {
    window.removeEventListener('keydown', onKey, true)
    window.removeEventListener('blur', forget)
  }
}

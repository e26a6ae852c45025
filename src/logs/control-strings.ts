/* eslint-disable no-control-regex -- these are a terminal's codes */
const edge = /\x1b[\]P_^X\\]?|[\x07\n\x90\x98\x9c-\x9f]/g
const opening = /^(?:\x1b[\]P_^X]|[\x90\x98\x9d-\x9f])$/
const terminator = '\x1b\\'

/**
 * A terminal hides all that follows the start of a control string until its proper end. Buildkite ends its own with a
 * bell, and one that was cut off has no end at all. The function that this gives ends them at a bell or a line's end.
 */
export function controlStringEnder(): (text: string) => string {
  let [isOpen, heldBack] = [false, '']
  return (piece) => {
    const text = heldBack + piece
    heldBack = text.endsWith('\x1b') ? '\x1b' : ''
    return text.slice(0, text.length - heldBack.length).replace(edge, (found) => {
      const ends = isOpen && (found === '\x07' || found === '\n')
      isOpen = opening.test(found)
      return ends ? terminator + found : found
    })
  }
}

import { stamp } from './prefixes'

/** Every way of marking a section is turned into these two lines, which are GitHub's. */
export const sectionStart = '::group::'
export const sectionEnd = '::endgroup::'

/** Rows of a log, from 0. */
export interface Section {
  first: number
  last: number
}

export type Mark = { opens: true; title: string } | { opens: false }

/** GitLab's and Travis's marks, which their logs erase at once so that a terminal does not show them. */
export function erasedMark(text: string): Mark | undefined {
  const [, edge, title = ''] =
    /^(?:section_|travis_fold:)(start|end):(?:\d+:)?([\w.-]+)/.exec(text.replace(stamp, '')) ?? []
  if (edge === undefined) return undefined
  return edge === 'start' ? { opens: true, title } : { opens: false }
}

export function markIn(text: string): Mark | undefined {
  const found = text.includes('group') && /^(?:::|##\[)(end)?group(?:::|\])(.*)/.exec(text.replace(stamp, ''))
  if (!found) return undefined
  return found[1] === undefined ? { opens: true, title: found[2] ?? '' } : { opens: false }
}

import { Failure } from './failure'
import { limits } from './limits'
import { count } from './text'

// `rad cob update` skips rad's own checks, so they are made here.

export function titleProblem(title: string): string | undefined {
  if (title.trim() === '') return 'A title cannot be empty.'
  if (/[\r\n]/.test(title)) return 'A title must fit on one line.'
  return textProblem(title)
}

export function labelProblem(label: string): string | undefined {
  return label === '' || /[\s\u0085]/.test(label) ? 'A label must be one word, with no spaces.' : undefined
}

export function textProblem(text: string): string | undefined {
  if (text.length > limits.commentCharacters) {
    return `The text is over the limit of ${count(limits.commentCharacters, 'character')}. Attach it as a file instead.`
  }
  return /\p{Surrogate}/u.test(text)
    ? 'The text has a broken character, such as half of an emoji, which Radicle cannot store. Delete it and try again.'
    : undefined
}

export function commentProblem(text: string): string | undefined {
  return text.trim() === '' ? 'A comment cannot be empty.' : textProblem(text)
}

export function aliasProblem(alias: string): string | undefined {
  if (alias === '' || /[\s\p{Cc}]/u.test(alias)) return 'An alias must be one word, with no spaces.'
  return new TextEncoder().encode(alias).length > 32 ? 'An alias can be at most 32 bytes long.' : undefined
}

export function refuse(problem: string | undefined): void {
  if (problem !== undefined) throw new Failure('invalid', problem)
}

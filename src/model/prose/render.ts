import type { MarkdownIt, Token } from 'markdown-it'
import { limits } from '../limits'
import { Budget, OverBudget } from './budget'
import type { ProseEnv } from './line-breaks'
import { tagDepth } from './tags'

/** Why a text is shown as it was typed. */
export type Unformatted = 'too long' | 'too deep' | 'too large' | 'failed'

export interface ProseOptions extends ProseEnv {
  budget?: Budget
  /** Changes the tokens before they are written. */
  revise?: (tokens: Token[]) => void
}

/** The one way from a peer's text to HTML. It is bounded in work and in output, and never throws. */
export function renderProse(
  markdown: MarkdownIt,
  text: string,
  { budget = new Budget(text.length), revise, ...rest }: ProseOptions = {},
): { html: string } | { unformatted: Unformatted } {
  if (text.length > limits.commentCharacters) return { unformatted: 'too long' }
  try {
    const env = { ...rest, budget }
    const tokens = markdown.parse(text, env)
    if (tokens.some(({ level }) => level > limits.markdownNesting) || tagDepth(tokens) > limits.markdownNesting)
      return { unformatted: 'too deep' }
    revise?.(tokens)
    const html = markdown.renderer.render(tokens, markdown.options, env)
    return html.length > limits.markdownCharacters ? { unformatted: 'too large' } : { html }
  } catch (error) {
    return { unformatted: error instanceof OverBudget ? 'too large' : 'failed' }
  }
}

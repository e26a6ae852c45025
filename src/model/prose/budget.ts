import type { Env, MarkdownIt, StateCore, Token } from 'markdown-it'
import { limits } from '../limits'

// A short text can ask for much: a table fills in the cells that its rows lack, and a reference is written out at each
// use. So the parser's work and output are counted as they arise, and it is stopped at the first that is too much.

export class OverBudget extends Error {}

/** A step is one try of the rules at one place. Looking through this many characters takes about as long. */
const charactersInStep = 100

export class Budget {
  readonly spent = { steps: 0, parts: 0, characters: 0 }
  private readonly most: Budget['spent']

  /** A short text gets less, or many short ones would add up to what no long one may take. */
  constructor(length: number) {
    this.most = {
      steps: Math.min(limits.markdownSteps, 1000 + 50 * length),
      parts: Math.min(limits.markdownParts, 1000 + 4 * length),
      characters: Math.min(limits.markdownCharacters, 10_000 + 50 * length),
    }
  }

  spend(what: keyof Budget['spent'], amount = 1): void {
    this.spent[what] += amount
    if (this.spent[what] > this.most[what]) throw new OverBudget()
  }

  search(characters: number): void {
    this.spend('steps', characters / charactersInStep)
  }
}

export function budgetOf(state: { env: Env }): Budget {
  return (state.env as Env & { budget: Budget }).budget
}

/** Tokens share an address or a title that the HTML will repeat, so this is counted before that is written. */
function countOutput(tokens: readonly Token[], budget: Budget): void {
  for (const { type, attrs, content, children } of tokens) {
    for (const [, value] of attrs ?? []) budget.spend('characters', String(value).length)
    // A drawing is one token with many elements.
    if (type === 'html_inline') budget.spend('parts', content.split('<').length - 2)
    if (children) countOutput(children, budget)
    else budget.spend('characters', content.length)
  }
}

/** Counts into the `budget` of a parse's environment. */
export function counted(markdown: MarkdownIt): void {
  const { block, inline, core } = markdown
  block.State = class extends block.State {
    override push(...token: Parameters<InstanceType<typeof block.State>['push']>) {
      budgetOf(this).spend('parts')
      return super.push(...token)
    }
  }
  inline.State = class extends inline.State {
    override push(...token: Parameters<InstanceType<typeof inline.State>['push']>) {
      budgetOf(this).spend('parts')
      return super.push(...token)
    }

    override pushPending() {
      budgetOf(this).spend('parts')
      return super.pushPending()
    }
  }
  // The later rules make their tokens with `new state.Token`.
  core.ruler.before('normalize', 'count_parts', (state: StateCore) => {
    const { Token } = state
    Object.defineProperty(state, 'Token', { get: () => (budgetOf(state).spend('parts'), Token) })
  })
  core.ruler.push('count_output', (state) => {
    countOutput(state.tokens, budgetOf(state))
  })

  block.ruler.before(
    'table',
    'count_steps',
    (state, line) => {
      budgetOf(state).search(charactersInStep + (state.eMarks[line] ?? 0) - (state.bMarks[line] ?? 0))
      return false
    },
    { alt: ['paragraph', 'reference', 'blockquote', 'list'] },
  )
  inline.ruler.before('text', 'count_steps', (state) => (budgetOf(state).spend('steps'), false))
  inline.ruler.before('footnote_ref', 'count_label', (state) => {
    if (!state.src.startsWith('[^', state.pos)) return false
    const length = state.src.slice(state.pos).search(/[\] \n]|$/)
    budgetOf(state).search(length)
    return false
  })
  // This one answers from a cache, with no rule tried, and is asked again for each bracket that is never closed.
  const skipToken = inline.skipToken.bind(inline)
  inline.skipToken = (state) => {
    budgetOf(state).search(5)
    skipToken(state)
  }
}

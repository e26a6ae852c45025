import * as v from 'valibot'
import type { IdentityRevision } from '../model/network/identity'

export const rulesPayload = 'xyz.radicle.crefs'

const withRules = v.object({
  payload: v.object({ [rulesPayload]: v.object({ rules: v.record(v.string(), v.unknown()) }) }),
})

/** An identity's rules as JSON, with one more that lets the delegates merge into a branch. rad replaces them as a whole. */
export function rulesWith({ text, document }: IdentityRevision, branch: string): string {
  const json: unknown = JSON.parse(text)
  return JSON.stringify({
    ...(v.is(withRules, json) && json.payload[rulesPayload].rules),
    [`refs/heads/${branch}`]: { allow: 'delegates', threshold: document.threshold },
  })
}

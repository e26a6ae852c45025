import * as v from 'valibot'
import type { IdentityRevision } from '../model/network/identity'

const payload = 'xyz.radicle.crefs'
const withRules = v.object({ payload: v.object({ [payload]: v.object({ rules: v.record(v.string(), v.unknown()) }) }) })

const quoted = (text: string) => (/^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`)

export function pushCommand(remote: string, branch: string): string {
  return `git push ${quoted(remote)} ${quoted(branch)}`
}

/** The shell command that lets the delegates merge into a branch. rad replaces all of the rules, so it repeats them. */
export function ruleCommand({ text, document }: IdentityRevision, branch: string): string {
  const json: unknown = JSON.parse(text)
  const rules = {
    ...(v.is(withRules, json) && json.payload[payload].rules),
    [`refs/heads/${branch}`]: { allow: 'delegates', threshold: document.threshold },
  }
  const title = quoted(`Let the delegates merge into ${branch}`)
  return `rad id update --title ${title} --description '' --payload ${payload} rules ${quoted(JSON.stringify(rules))}`
}

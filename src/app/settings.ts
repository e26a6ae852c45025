import { shallowRef, type Ref } from '@vue/reactivity'
import * as v from 'valibot'
import * as vscode from 'vscode'
import { bareNid } from '../model/ids'
import type { Disposable } from '../system/reactive'

const text = v.fallback(v.string(), '')

const schemas = {
  'advanced.pathToRadBinary': text,
  'advanced.pathToNodeHome': text,
  'advanced.httpApiEndpoint': text,
  'patches.groupByTurn': v.fallback(v.boolean(), true),
  'patches.filesAsTree': v.fallback(v.boolean(), false),
  'ci.trustedNodes': v.fallback(v.array(text), []),
  'ci.stalledAfterMinutes': v.fallback(v.pipe(v.number(), v.gtValue(0)), 120),
  'ci.notifications': v.fallback(v.picklist(['all', 'failures', 'none']), 'all'),
  'ci.localAdapter.command': text,
  'ci.localAdapter.configVariable': text,
  'ci.localAdapter.configFile': text,
}

type Name = keyof typeof schemas

/** A value of the wrong type counts as the default. */
export function setting<N extends Name>(name: N): v.InferOutput<(typeof schemas)[N]> {
  return v.parse(schemas[name], vscode.workspace.getConfiguration('radicle').get(name))
}

export async function updateSetting<N extends Name>(
  name: N,
  value: v.InferOutput<(typeof schemas)[N]> | undefined,
): Promise<void> {
  await vscode.workspace.getConfiguration('radicle').update(name, value, vscode.ConfigurationTarget.Global)
}

export function pathSettings() {
  return { rad: setting('advanced.pathToRadBinary'), home: setting('advanced.pathToNodeHome') }
}

/** What `read` makes of the settings under `section`, as reactive state. */
export function watchSettings<T>(section: string, read: () => T): Disposable & { read: () => T } {
  const current: Ref<T> = shallowRef(read())
  const listener = vscode.workspace.onDidChangeConfiguration((event) => {
    if (event.affectsConfiguration(`radicle.${section}`)) current.value = read()
  })
  return { read: () => current.value, dispose: () => void listener.dispose() }
}

/** The settings that judge CI. */
export function watchCiSettings() {
  return watchSettings('ci', () => ({
    trustedNodes: setting('ci.trustedNodes').map((node) => bareNid(node.trim())),
    stalledAfterMs: setting('ci.stalledAfterMinutes') * 60_000,
  }))
}

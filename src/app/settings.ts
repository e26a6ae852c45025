import { computed, shallowRef } from '@vue/reactivity'
import * as v from 'valibot'
import { nidIn } from '../model/ids'

const text = v.fallback(v.string(), '')

const schemas = {
  'advanced.pathToRadBinary': text,
  'advanced.pathToNodeHome': text,
  'advanced.httpApiEndpoint': text,
  'patches.groupByTurn': v.fallback(v.boolean(), true),
  'patches.filesAsTree': v.fallback(v.boolean(), false),
  'patches.sortBy': v.fallback(v.picklist(['activity', 'age', 'size']), 'activity'),
  'ci.trustedNodes': v.fallback(v.array(text), []),
  'ci.stalledAfterMinutes': v.fallback(v.pipe(v.number(), v.gtValue(0)), 60),
  'ci.notifications': v.fallback(v.picklist(['all', 'failures', 'none']), 'all'),
  'ci.testCommand': text,
  'ci.localAdapter.command': text,
  'ci.localAdapter.configVariable': text,
  'ci.localAdapter.configFile': text,
}

export type SettingName = keyof typeof schemas
type Value<N extends SettingName> = v.InferOutput<(typeof schemas)[N]>

/** Where the settings under `radicle.` are kept. */
export interface SettingsStore {
  /** With `folder`, the value that holds there. */
  get(name: SettingName, folder?: string): unknown
  /** Undefined restores the default. */
  set(name: SettingName, value: unknown): PromiseLike<unknown>
}

/** The person's settings, as reactive state. A value of the wrong type counts as the default. */
export class Settings {
  private readonly changes = shallowRef(0)
  /** As text, so that a change of one setting disturbs no reader of another. */
  private readonly texts = new Map(
    (Object.keys(schemas) as SettingName[]).map((name) => [
      name,
      computed(() => (void this.changes.value, JSON.stringify(v.parse(schemas[name], this.store.get(name))))),
    ]),
  )

  readonly ci = computed(() => ({
    trustedNodes: this.get('ci.trustedNodes').flatMap((node) => nidIn(node) ?? []),
    stalledAfterMs: this.get('ci.stalledAfterMinutes') * 60_000,
  }))

  constructor(private readonly store: SettingsStore) {}

  get<N extends SettingName>(name: N): Value<N> {
    return JSON.parse(this.texts.get(name)?.value ?? 'null') as Value<N>
  }

  /** For a setting that each folder may have its own value of. */
  inFolder<N extends SettingName>(name: N, folder: string | undefined): Value<N> {
    void this.changes.value
    return v.parse(schemas[name], this.store.get(name, folder))
  }

  async set<N extends SettingName>(name: N, value: Value<N> | undefined): Promise<void> {
    await this.store.set(name, value)
    this.noteChange()
  }

  noteChange(): void {
    this.changes.value++
  }
}

import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { isAbsolute, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import * as v from 'valibot'
import { Failure } from '../model/failure'
import { didOf, isWebUrl } from '../model/ids'
import { limits } from '../model/limits'
import { truncate } from '../model/text'
import { download } from '../system/download'
import { textOf } from '../system/files'
import type { RunOptions } from '../system/runner'
import { nativeAdapter, type Adapter } from './find-adapter'
import { nativeScript } from './plans'
import type { TestedCommit } from './test-home'

const responseSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.variant('response', [
    v.object({
      response: v.literal('triggered'),
      run_id: v.optional(v.object({ id: v.string() })),
      info_url: v.nullish(v.string()),
    }),
    v.object({ response: v.literal('finished'), result: v.unknown() }),
  ]),
)

/** What the broker sends for a push of that one commit. */
function requestFor({ profile, rid, name, branch, commit }: TestedCommit): string {
  const repository = { id: rid, name, description: '', private: true, default_branch: branch, delegates: [] }
  const push = { pusher: { id: didOf(profile.nid), alias: profile.alias }, before: commit, after: commit, branch }
  return `${JSON.stringify({ request: 'trigger', version: 1, event_type: 'push', repository, ...push, commits: [commit] })}\n`
}

/** The native adapter names its log only if it is told where that is served, and it may not be. */
async function nativeLogFile(config: string, folder: string, run: string): Promise<string> {
  const { readSetting } = await import('../model/ci/yaml-files.lazy')
  return resolve(folder, readSetting((await textOf(config)) ?? '', 'state') ?? '', run, 'log.html')
}

/** The adapter is the person's own and runs here, so its log may be a file. */
async function logAt(address: string): Promise<Buffer | undefined> {
  const file = address.startsWith('file:') ? fileURLToPath(address) : address
  if (isAbsolute(file)) return readFile(file)
  if (!isWebUrl(address) || new URL(address).host === 'no.url.example.com') return undefined
  return (await download(address, 10 * limits.logBytes)).bytes
}

/**
 * Runs the adapter as the broker would, in an empty `folder`. `rad ci` would drop the log of a run that failed.
 * Throws when there is no verdict on the commit.
 */
export async function runAdapter(adapter: Adapter, tested: TestedCommit, folder: string, options: RunOptions) {
  const isNative = adapter.name === nativeAdapter
  if (isNative) await nativeScript(tested.holder, tested.commit)
  await mkdir(folder, { recursive: true })
  const config = typeof adapter.config === 'string' ? adapter.config : join(folder, 'adapter.yaml')
  if (typeof adapter.config !== 'string') await writeFile(config, JSON.stringify(adapter.config(folder)) || '')

  let complaint = ''
  const { code, stdout } = await tested.profile.rad.runner.run(adapter.program, [], {
    ...options,
    cwd: folder,
    env: { ...options.env, [adapter.configVariable]: config },
    input: requestFor(tested),
    onOutput: undefined,
    onErrorOutput: (chunk) => {
      complaint = (complaint + chunk.toString()).slice(-600)
      options.onErrorOutput?.(chunk)
    },
  })
  const responses = stdout
    .toString()
    .split('\n')
    .flatMap((line) => {
      const parsed = v.safeParse(responseSchema, line)
      if (!parsed.success && line !== '') options.onOutput?.(Buffer.from(`${line}\n`))
      return parsed.success ? parsed.output : []
    })
  const started = responses.find((one) => one.response === 'triggered')
  const result = responses.findLast((one) => one.response === 'finished')?.result
  const passed = result === 'success' && code === 0
  if (!passed && result !== 'failure') {
    const said = complaint.trim() || (result === undefined || result === 'success' ? '' : JSON.stringify(result))
    const ending = code === null ? 'It was killed.' : `It ended with code ${code}.`
    throw new Failure('rejected', `${adapter.name} gave no result. ${truncate(said, 600) || ending}`)
  }
  const address = isNative ? await nativeLogFile(config, folder, started?.run_id?.id ?? '') : (started?.info_url ?? '')
  const log = await logAt(address).catch(() => undefined)
  // It calls a run failed also when it could not clone the commit, or start bash.
  if (isNative && !passed && !log?.includes('set -xeuo pipefail'))
    throw new Failure(
      'rejected',
      `${adapter.name} stopped before it reached the script, as when git or bash is missing.`,
    )
  return { passed, log }
}

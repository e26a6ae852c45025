import { listFiles, readVersion } from '../git/blobs'
import type { Git } from '../git/git'
import { nativePlanFile } from '../model/ci/test-result'
import { Failure } from '../model/failure'

export async function fileAt(git: Git, commit: string, path: string): Promise<string | undefined> {
  const [file] = await listFiles(git, commit, path)
  return file && (await readVersion(git, file)).toString()
}

/** The script in a commit's native.yaml. Throws where the adapter would fail a run with no reason, or test nothing. */
export async function nativeScript(git: Git, commit: string): Promise<string> {
  const text = await fileAt(git, commit, nativePlanFile)
  if (text === undefined)
    throw new Failure('not-found', `The commit has no ${nativePlanFile}. “Set Up CI…” writes one for you to commit.`)
  const { script, mistakes } = (await import('../model/ci/yaml-files.lazy')).readNativePlan(text)
  if (script !== undefined) return script
  const line = text.slice(0, mistakes[0]?.start).split('\n').length
  throw new Failure('invalid', `${nativePlanFile} has a mistake in line ${line}. ${mistakes[0]?.message ?? ''}`)
}

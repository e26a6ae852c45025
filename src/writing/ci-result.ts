import { randomUUID } from 'node:crypto'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import type { Repository } from '../state/repository'
import { requireRadJob } from './operations/job-steps'
import { perform } from './operations/perform'
import type { WriteQueue } from './write-queue'

/** Whether peers can fetch the commit already. A job would otherwise publish it, as its parent. */
export async function isPublic({ storage, patches }: Repository, commit: string): Promise<boolean> {
  if (!(await storage.commitOf(commit))) return false
  if (patches.all.value.some(({ revisions }) => revisions.some(({ head }) => head === commit))) return true
  const branches = ['refs/heads', 'refs/namespaces/*/refs/heads/**', 'refs/namespaces/*/refs/tags/**']
  return (await storage.text(['for-each-ref', '--count=1', `--contains=${commit}`, ...branches])) !== ''
}

/** Throws with what to do, unless a result for this commit can be published. */
export async function checkPublishable(repository: Repository, commit: string): Promise<void> {
  await requireRadJob(repository.profile.rad)
  if (await isPublic(repository, commit)) return
  const reason = `Commit ${shortId(commit)} is not published, and its result would publish it. Push it first, or open a patch.`
  throw new Failure('invalid', reason)
}

/** Signs the result of a test on this machine, as a CI node signs its own. */
export async function publishResult(
  queue: WriteQueue,
  repository: Repository,
  { commit, title, result }: { commit: string; title: string; result: 'passed' | 'failed' },
): Promise<void> {
  await perform(queue, repository, `result ${commit} ${result}`, async (writer, earlier) => {
    if (earlier) return earlier
    await writer.refresh()
    await checkPublishable(repository, commit)
    return {
      ...{ id: randomUUID(), kind: 'result', title },
      steps: [
        { type: 'start-run', commit },
        { type: 'end-run', commit, run: { step: 0 }, result },
      ],
    }
  })
}

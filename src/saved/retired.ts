import { rm } from 'node:fs/promises'
import { join } from 'node:path'

/** Removes the copies of open patches that release 1.1 kept for its next start. They hold nothing that storage lacks. */
export async function removeSnapshots(dataDir: string): Promise<void> {
  await rm(join(dataDir, 'snapshots'), { recursive: true, force: true }).catch(() => undefined)
}

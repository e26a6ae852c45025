import { beginTestRun } from '../../sandbox/test-run.ts'
import { allPrograms, buildPrograms } from '../../sandbox/toolchain/programs.ts'
import { checkPrerequisites } from '../../scripts/prerequisites.ts'

export async function setup() {
  checkPrerequisites(allPrograms)
  await buildPrograms(allPrograms)
  return beginTestRun()
}

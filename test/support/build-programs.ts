import { checkPrerequisites } from '../../scripts/prerequisites.ts'
import { allPrograms, buildPrograms } from '../../scripts/toolchain.ts'

export async function setup() {
  checkPrerequisites(allPrograms)
  await buildPrograms(allPrograms)
}

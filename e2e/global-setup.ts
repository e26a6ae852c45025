import { beginTestRun } from '../sandbox/test-run.ts'
import { allPrograms } from '../sandbox/toolchain/programs.ts'
import { provideWithEditor } from '../scripts/provide.ts'

export default async () => {
  await provideWithEditor(allPrograms)
  return beginTestRun()
}

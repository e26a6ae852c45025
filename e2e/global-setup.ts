import { allPrograms } from '../sandbox/toolchain/programs.ts'
import { provideWithEditor } from '../scripts/provide.ts'

export default () => provideWithEditor(allPrograms)

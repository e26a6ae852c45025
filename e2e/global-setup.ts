import { provideWithEditor } from '../scripts/provide.ts'
import { allPrograms } from '../scripts/toolchain.ts'

export default () => provideWithEditor(allPrograms)

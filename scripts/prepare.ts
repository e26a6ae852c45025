import { allPrograms } from '../sandbox/toolchain/programs.ts'
import { provideWithEditor } from './provide.ts'

// Installs whatever is missing, with its progress shown, before any test has a deadline.
await provideWithEditor(allPrograms)

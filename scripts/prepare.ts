import { provideWithEditor } from './provide.ts'
import { allPrograms } from './toolchain.ts'

// Installs whatever is missing, with its progress shown, before any test has a deadline.
await provideWithEditor(allPrograms)

import { browserPath, codeServerEntry, radiclePath } from './toolchain.ts'

// Installs whatever is missing, with its progress shown, before any test has a deadline.
radiclePath()
codeServerEntry()
browserPath()

import { createVSIX } from '@vscode/vsce'
import './build.ts'
import { vsixPath } from '../sandbox/toolchain/vsix.ts'

// The Marketplace needs a web address for the README's pictures and links. A local install does not.
const base = process.env['README_BASE_URL']

await createVSIX({
  packagePath: vsixPath,
  dependencies: false,
  allowMissingRepository: true,
  ...(base === undefined ? { rewriteRelativeLinks: false } : { baseContentUrl: base, baseImagesUrl: base }),
})

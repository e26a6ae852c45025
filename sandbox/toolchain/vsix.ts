import { resolve } from 'node:path'

export const projectRoot = resolve(import.meta.dirname, '..', '..')
export const vsixPath = resolve(projectRoot, 'radicle-patches.vsix')

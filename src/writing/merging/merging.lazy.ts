// Loaded for the first patch page, or the first merge.
export { rebasePatch } from '../rebasing'
export { continueInWorkingCopy, undoInWorkingCopy } from './in-working-copy'
export { deleteLeftover, leftoversOf } from './leftovers'
export { mergePatch } from './merge'
export { readBox } from './box'
export { beginResolving, finishResolving, hasTwoSides, settleFile } from './resolution'

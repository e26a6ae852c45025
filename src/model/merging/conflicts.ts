import * as v from 'valibot'
import { count } from '../text'

const sideSchema = v.picklist(['ours', 'theirs'])

/** `ours` is what the patch goes onto, and `theirs` is the patch. */
export type MergeSide = v.InferOutput<typeof sideSchema>

export const lowerPatch = 'the lower patch'

export const conflictKindSchema = v.variant('type', [
  v.object({
    type: v.picklist(['changed', 'added']),
    /** `whole` is text that git's attributes keep from being merged by lines. */
    holds: v.picklist(['text', 'whole', 'binary', 'link', 'submodule']),
    /** The side on which alone it is executable. */
    executable: v.optional(sideSchema),
  }),
  v.object({ type: v.literal('mode'), executable: sideSchema }),
  v.object({ type: v.literal('deleted'), by: sideSchema, movedFrom: v.optional(v.string()) }),
  v.object({ type: v.literal('moved'), ours: v.string(), theirs: v.string() }),
  /** One side put it at `from`, in a folder that the other side moved. */
  v.object({ type: v.literal('folder-moved'), by: sideSchema, from: v.string() }),
  v.object({ type: v.literal('types'), ours: v.string(), theirs: v.string() }),
])

export type ConflictKind = v.InferOutput<typeof conflictKindSchema>

/** Why a file's text may not be the person's answer to each part of its conflict. */
export type Doubt =
  /** Those parts hold the text from before either change, which the merge editor puts where there is no answer. */
  | { type: 'unanswered'; lines: number[]; of: number }
  | { type: 'markers' }
  /** It is not plainly one side or both. */
  | { type: 'unclear' }

/** Whether it can be resolved by editing the file. */
export function isEditable(kind: ConflictKind): boolean {
  return 'holds' in kind && ['text', 'whole'].includes(kind.holds)
}

export function keepLabel(side: MergeSide, onto: string): string {
  if (side === 'theirs') return 'Keep the Patch’s'
  return onto === lowerPatch ? 'Keep the Lower Patch’s' : `Keep ${onto}’s`
}

export function describeKind(kind: ConflictKind, onto: string): string {
  const name = (side: MergeSide) => (side === 'ours' ? onto : 'the patch')
  const other = (side: MergeSide) => (side === 'ours' ? 'the patch' : onto)
  switch (kind.type) {
    case 'changed':
    case 'added': {
      const what = {
        text: 'it',
        whole: 'it, and its attributes stop git from merging it by lines',
        binary: 'this binary file',
        link: 'this symbolic link',
        submodule: 'this submodule',
      }[kind.holds]
      return `both ${kind.type} ${what}${kind.executable ? `; only ${name(kind.executable)} made it executable` : ''}`
    }
    case 'mode':
      return `both added it, and only ${name(kind.executable)} made it executable`
    case 'deleted':
      return kind.movedFrom === undefined
        ? `${name(kind.by)} deleted it, and ${other(kind.by)} changed it`
        : `${name(kind.by)} deleted ${kind.movedFrom}, and ${other(kind.by)} moved it here`
    case 'moved':
      return `${onto} moved it to ${kind.ours}, and the patch moved it to ${kind.theirs}`
    case 'folder-moved':
      return `${other(kind.by)} put it at ${kind.from}, and ${name(kind.by)} moved that folder here`
    case 'types':
      return `${onto} has a ${kind.ours} here, and the patch has a ${kind.theirs}`
  }
}

export function describeDoubt(doubt: Doubt): string {
  if (doubt.type === 'markers') return 'conflict markers are left in it'
  if (doubt.type === 'unclear') return 'you will be asked to confirm the result'
  const { length } = doubt.lines
  if (doubt.of === 1) return 'its conflict has no answer'
  return `${length} of its ${count(doubt.of, 'conflict')} ${length === 1 ? 'has' : 'have'} no answer`
}

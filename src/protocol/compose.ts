import * as v from 'valibot'
import type { LeftOut, PushPlan } from '../model/changes/push-plan'
import { oidSchema } from '../model/drafts/draft'
import type { Content, Place } from '../model/drafts/draft'
import type { Names } from '../model/network/people'
import type { Contents } from './contents'

/** What the form of a new patch or revision asks. */
export const composeSchemas = {
  chooseBase: v.object({ commit: oidSchema }),
}

export type ComposeMethod = keyof typeof composeSchemas

/** A patch, a revision or an issue that is yet to be published. */
export interface ComposeView {
  type: 'compose'
  what: 'patch' | 'revision' | 'issue'
  heading: string
  place: Place
  initial: Content
  branch?: string | undefined
  targets: string[]
  pushPlan?: PushPlan | undefined
  leftOut?: LeftOut | undefined
  /** What else to know before pushing. */
  notes?: string[]
  names?: Names
  contents?: Contents | undefined
}

import type { ChangedFile, CommitSummary } from '../model/changes/change'

export type Contents =
  | { type: 'read'; commits: CommitSummary[]; files: ChangedFile[] }
  | { type: 'problem'; reason: string; canFetch: boolean }

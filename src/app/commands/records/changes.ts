import type { CommandRecords } from '../record'
import { inView, is, rowHas, whileReading } from '../when.ts'

export const changesCommands = {
  openFileDiff: { title: 'Open Changes of a File', when: [is('hasPatches')] },
  openAllChanges: {
    title: 'Open All Changes',
    icon: 'diff-multiple',
    when: [is('hasPatches')],
    menus: [{ in: 'view/item/context', group: '1_open@2', when: [inView('patches'), rowHas('patch')] }],
  },
  openOriginalVersionOfPatchedFile: {
    title: 'Open Original Version',
    when: [is('inPatch')],
    menus: [{ in: 'view/item/context', group: '1_open@1', when: [inView('patches'), rowHas('old')] }],
    key: { after: 'o', when: whileReading },
  },
  openChangedVersionOfPatchedFile: {
    title: 'Open Changed Version',
    icon: 'go-to-file',
    when: [is('inPatch')],
    menus: [{ in: 'view/item/context', group: '1_open@2', when: [inView('patches'), rowHas('new')] }],
  },
  openCommit: {
    title: 'Open Changes of a Commit…',
    shortTitle: 'Open Whole Commit',
    icon: 'diff-multiple',
    when: [is('hasPatches')],
    menus: [
      { in: 'view/item/context', group: '1_open@3', when: [inView('patches'), rowHas('patch')] },
      { in: 'view/item/context', group: 'inline', when: [inView('patches'), rowHas('changed')] },
      { in: 'view/item/context', group: '1_open@1', when: [inView('patches'), rowHas('commit')] },
    ],
  },
  compareCommitsWith: {
    title: 'Compare Commits with Revision…',
    icon: 'git-compare',
    when: [is('hasRevisions'), is('inPatch')],
    menus: [
      { in: 'view/item/context', group: 'inline', when: [inView('patches'), rowHas('comparable')] },
      { in: 'view/item/context', group: '1_open@1', when: [inView('patches'), rowHas('comparable')] },
    ],
  },
  compareRevisions: {
    title: 'Compare Revisions…',
    when: [is('hasRevisions')],
    menus: [{ in: 'view/item/context', group: '1_open@5', when: [inView('patches'), rowHas('revisions')] }],
  },
  changesSinceMyReview: {
    title: 'Changes Since My Last Review',
    icon: 'history',
    when: [is('hasReviewed')],
    menus: [
      { in: 'view/item/context', group: 'inline@1', when: [inView('patches'), rowHas('revised')] },
      { in: 'view/item/context', group: '1_open@4', when: [inView('patches'), rowHas('revised')] },
    ],
  },
  browseRevision: {
    title: 'Open File at Revision…',
    when: [is('hasPatches')],
    menus: [{ in: 'view/item/context', group: '1_open@6', when: [inView('patches'), rowHas('patch')] }],
  },
  showFileHistory: {
    title: 'Show File History at Revision…',
    icon: 'history',
    when: [is('hasPatches')],
    menus: [
      { in: 'view/item/context', group: '1_open@3', when: [inView('patches'), rowHas('file')] },
      { in: 'editor/title', group: '1_radicle@3', when: [is('patchVersion')] },
    ],
  },
} satisfies CommandRecords

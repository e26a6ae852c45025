import type { CommandRecords } from '../record'
import { inOurThread, inView, is, not, offPage, rowHas, whileReading } from '../when.ts'

/** In a file of a checked-out patch too, where the second key would otherwise be typed into the code. */
const inPatchFile = `${is('patchFile')} && editorTextFocus`
const whileReviewing = [[...whileReading, inPatchFile].join(' || ')]
const inCode = is('patchFile', '=~ /old|new/')

export const reviewCommands = {
  submitReview: {
    title: 'Submit Review…',
    icon: 'checklist',
    when: [is('hasActivePatches')],
    menus: [
      { in: 'view/item/context', group: '3_review@1', when: [inView('patches'), rowHas('open', 'draft')] },
      { in: 'editor/title', group: 'navigation@2', when: [is('inPatch'), offPage] },
    ],
    key: { after: 's', when: whileReviewing },
  },
  markViewedAndOpenNext: {
    title: 'Mark Viewed and Open Next',
    icon: 'pass',
    when: [is('inPatch')],
    menus: [{ in: 'editor/title', group: 'navigation@1', when: [is('inPatch'), offPage, 'isInDiffEditor'] }],
    key: { after: 'v', when: whileReading },
  },
  nextFile: {
    title: 'Go to Next File',
    when: [is('inPatch')],
    menus: [{ in: 'editor/title', group: '1_radicle_step@1', when: [is('inPatch'), offPage] }],
    key: { after: 'n', when: whileReading },
  },
  previousFile: {
    title: 'Go to Previous File',
    when: [is('inPatch')],
    menus: [{ in: 'editor/title', group: '1_radicle_step@0', when: [is('inPatch'), offPage] }],
    key: { after: 'p', when: whileReading },
  },
  nextCommit: {
    title: 'Go to Next Commit',
    when: [is('inPatch')],
    menus: [{ in: 'editor/title', group: '1_radicle_step@3', when: [is('inPatch'), offPage] }],
    key: { after: 'j', when: whileReading },
  },
  previousCommit: {
    title: 'Go to Previous Commit',
    when: [is('inPatch')],
    menus: [{ in: 'editor/title', group: '1_radicle_step@2', when: [is('inPatch'), offPage] }],
    key: { after: 'k', when: whileReading },
  },
  nextUnresolvedThread: {
    title: 'Go to Next Unresolved Thread',
    icon: 'arrow-down',
    when: [is('hasUnresolved')],
    menus: [{ in: 'editor/title', group: '1_radicle@2', when: [is('inPatch'), offPage] }],
    key: { after: 'u', when: whileReviewing },
  },
  previousUnresolvedThread: {
    title: 'Go to Previous Unresolved Thread',
    icon: 'arrow-up',
    when: [is('hasUnresolved')],
    menus: [{ in: 'editor/title', group: '1_radicle@1', when: [is('inPatch'), offPage] }],
    key: { after: 'shift+u', when: whileReviewing },
  },
  suggestChange: {
    title: 'Suggest a Change',
    when: [is('patchFile', '== new')],
    menus: [{ in: 'editor/context', group: 'radicle@1', when: [is('patchFile', '== new')] }],
  },
  suggestEdits: {
    title: 'Suggest My Edits',
    icon: 'lightbulb',
    when: [is('patchFile', '== new'), not('patchVersion')],
    menus: [
      {
        in: 'editor/title',
        group: 'navigation@0',
        when: [is('inPatch'), is('patchFile', '== new'), not('patchVersion')],
      },
      { in: 'editor/context', group: 'radicle@1', when: [is('patchFile', '== new'), not('patchVersion')] },
    ],
    key: { after: 'e', when: [`${is('inPatch')} && editorTextFocus || ${inPatchFile}`] },
  },
  commentInReview: {
    title: 'Comment on Lines in Review',
    when: [`${is('patchFile')} || ${is('inPatch')} && ${offPage}`],
    key: { after: 'c', when: whileReviewing },
  },
  copyPermalink: {
    title: 'Copy Permalink',
    when: [inCode],
    menus: [{ in: 'editor/context', group: 'radicle@3', when: [inCode] }],
    key: { after: 'l', when: [`${is('inPatch')} && editorTextFocus || ${inPatchFile}`] },
  },
  copyCommentLink: {
    title: 'Copy Link to Comment',
    icon: 'link',
    when: false,
    menus: [{ in: 'comments/comment/title', group: 'inline@1', when: [inOurThread, 'comment =~ /posted/'] }],
  },
  addComment: {
    title: 'Add Comment',
    enablement: ['!commentIsEmpty'],
    when: false,
    menus: [
      {
        in: 'comments/commentThread/context',
        group: 'inline@1',
        when: [inOurThread, 'commentThreadIsEmpty', not('reviewPending')],
      },
      {
        in: 'comments/commentThread/context',
        group: 'inline@3',
        when: [inOurThread, 'commentThreadIsEmpty', is('reviewPending')],
      },
    ],
  },
  addToReview: {
    title: 'Add to Review',
    enablement: ['!commentIsEmpty'],
    when: false,
    menus: [{ in: 'comments/commentThread/context', group: 'inline@2', when: [inOurThread, 'commentThreadIsEmpty'] }],
  },
  replyToThread: {
    title: 'Reply',
    enablement: ['!commentIsEmpty'],
    when: false,
    menus: [{ in: 'comments/commentThread/context', group: 'inline@1', when: [inOurThread, '!commentThreadIsEmpty'] }],
  },
  editComment: {
    title: 'Edit',
    icon: 'edit',
    when: false,
    menus: [{ in: 'comments/comment/title', group: 'inline@2', when: [inOurThread, 'comment =~ /own|draft/'] }],
  },
  saveComment: {
    title: 'Save',
    when: false,
    menus: [{ in: 'comments/comment/context', group: 'inline@1', when: [inOurThread, 'comment =~ /posted|pending/'] }],
  },
  sendDraft: {
    title: 'Add Comment',
    icon: 'send',
    when: false,
    menus: [
      { in: 'comments/comment/title', group: 'inline@1', when: [inOurThread, 'comment =~ /unsent/'] },
      { in: 'comments/comment/context', group: 'inline@1', when: [inOurThread, 'comment =~ /unsent/'] },
    ],
  },
  addDraftToReview: {
    title: 'Add to Review',
    when: false,
    menus: [
      {
        in: 'comments/comment/context',
        group: 'inline@0',
        when: [inOurThread, 'comment =~ /unsent;inline/', is('reviewPending')],
      },
      {
        in: 'comments/comment/context',
        group: 'inline@2',
        when: [inOurThread, 'comment =~ /unsent;inline/', not('reviewPending')],
      },
    ],
  },
  closeCommentEditor: {
    title: 'Keep as Draft',
    when: false,
    menus: [{ in: 'comments/comment/context', group: 'inline@3', when: [inOurThread] }],
  },
  discardDraft: {
    title: 'Discard',
    icon: 'discard',
    when: false,
    menus: [
      { in: 'comments/comment/title', group: 'inline@3', when: [inOurThread, 'comment =~ /draft/'] },
      { in: 'comments/comment/context', group: 'inline@4', when: [inOurThread] },
    ],
  },
  deleteComment: {
    title: 'Delete',
    icon: 'trash',
    when: false,
    menus: [{ in: 'comments/comment/title', group: 'inline@3', when: [inOurThread, 'comment =~ /own/'] }],
  },
  resolveThread: {
    title: 'Resolve Thread',
    icon: 'check',
    when: false,
    menus: [
      { in: 'comments/commentThread/title', group: 'inline@1', when: [inOurThread, 'commentThread == unresolved'] },
    ],
  },
  replyAndResolve: {
    title: 'Done',
    when: false,
    menus: [
      { in: 'comments/commentThread/title', group: 'inline@0', when: [inOurThread, 'commentThread == unresolved'] },
    ],
  },
  sendAndResolve: {
    title: 'Reply and Resolve',
    enablement: ['!commentIsEmpty'],
    when: false,
    menus: [
      { in: 'comments/commentThread/context', group: 'inline@2', when: [inOurThread, 'commentThread == unresolved'] },
    ],
  },
  markThreadDone: { title: 'Reply “Done” and Resolve Thread', when: false },
  unresolveThread: {
    title: 'Unresolve Thread',
    icon: 'issue-reopened',
    when: false,
    menus: [{ in: 'comments/commentThread/title', group: 'inline', when: [inOurThread, 'commentThread == resolved'] }],
  },
  applySuggestion: {
    title: 'Apply Suggestion',
    icon: 'git-commit',
    when: false,
    menus: [{ in: 'comments/comment/title', group: 'inline@1', when: [inOurThread, 'comment =~ /suggestion/'] }],
  },
  openThread: { title: 'Open Thread', when: false },
} satisfies CommandRecords

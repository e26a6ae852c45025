import type { CommandRecords } from '../record'
import { inView, is, rowHas, rowLacks } from '../when.ts'

export const branchesCommands = {
  checkoutPatch: {
    title: 'Check Out Patch Branch',
    icon: 'git-branch',
    needsTrust: true,
    when: [is('hasPatches'), 'isWorkspaceTrusted'],
    menus: [
      { in: 'view/item/context', group: 'inline@2', when: [inView('patches'), rowHas('checkout')] },
      { in: 'view/item/context', group: '2_branch@1', when: [inView('patches'), rowHas('checkout')] },
    ],
  },
  checkoutPatchRevision: {
    title: 'Check Out Revision…',
    needsTrust: true,
    when: [is('hasRevisions'), 'isWorkspaceTrusted'],
    menus: [{ in: 'view/item/context', group: '2_branch@2', when: [inView('patches'), rowHas('revisions')] }],
  },
  checkoutPatchInWorktree: {
    title: 'Check Out Patch in New Worktree…',
    needsTrust: true,
    when: [is('hasPatches'), 'isWorkspaceTrusted'],
    menus: [
      { in: 'view/item/context', group: '2_branch@3', when: [inView('patches'), rowHas('patch'), rowLacks('here')] },
    ],
  },
  checkoutDefaultBranch: {
    title: 'Check Out Default Branch',
    icon: 'home',
    needsTrust: true,
    when: [is('offDefaultBranch'), 'isWorkspaceTrusted'],
    menus: [
      { in: 'view/item/context', group: 'inline@2', when: [inView('patches'), rowHas('here'), rowLacks('checkout')] },
      { in: 'view/item/context', group: '2_branch@4', when: [inView('patches'), rowHas('here')] },
    ],
  },
  createPatch: {
    title: 'New Patch from Current Branch…',
    icon: 'add',
    needsTrust: true,
    when: [is('hasRepository'), 'isWorkspaceTrusted'],
    menus: [
      { in: 'view/title', group: 'navigation@1', when: [inView('patches'), is('hasRepository')] },
      { in: 'view/item/context', group: '1_open', when: [inView('patches'), rowHas('repository')] },
      { in: 'radicle.sourceControl', group: '2_patch@1', when: [is('hasRepository')] },
    ],
  },
  updatePatch: {
    title: 'Update Patch…',
    needsTrust: true,
    when: [is('hasActivePatches'), 'isWorkspaceTrusted'],
    menus: [
      { in: 'view/item/context', group: '2_branch@5', when: [inView('patches'), rowHas('update')] },
      { in: 'radicle.sourceControl', group: '2_patch@2', when: [is('hasRepository')] },
    ],
  },
  withdrawRevision: { title: 'Withdraw Revision…', needsTrust: true, when: [is('canWithdraw'), 'isWorkspaceTrusted'] },
  rebasePatch: {
    title: 'Rebase Patch…',
    needsTrust: true,
    when: [is('canRebase'), 'isWorkspaceTrusted'],
    menus: [{ in: 'view/item/context', group: '3_review@3', when: [inView('patches'), rowHas('rebase')] }],
  },
  mergePatch: {
    title: 'Merge Patch…',
    needsTrust: true,
    when: [is('canMerge'), 'isWorkspaceTrusted'],
    menus: [{ in: 'view/item/context', group: '3_review@3', when: [inView('patches'), rowHas('merge')] }],
  },
  continueMerge: { title: 'Continue Merge', needsTrust: true, when: [is('merging'), 'isWorkspaceTrusted'] },
  undoMerge: { title: 'Undo Merge', needsTrust: true, when: [is('merging'), 'isWorkspaceTrusted'] },
} satisfies CommandRecords

import type { CommandRecords } from '../record'
import { canTriage, inAnyView, inView, is, rowHas, rowLacks } from '../when.ts'

export const editingCommands = {
  draftizePatch: {
    title: 'Change Patch Status to Draft',
    several: true,
    when: [is('canDraft')],
    menus: [
      { in: 'view/item/context', group: '4_edit@1', when: [inView('patches'), rowHas('status'), rowLacks('draft')] },
    ],
  },
  openPatch: {
    title: 'Change Patch Status to Open',
    several: true,
    when: [is('canOpen')],
    menus: [
      { in: 'view/item/context', group: '4_edit@2', when: [inView('patches'), rowHas('status'), rowLacks('open')] },
    ],
  },
  archivePatch: {
    title: 'Change Patch Status to Archived',
    several: true,
    when: [is('canArchive')],
    menus: [
      { in: 'view/item/context', group: '4_edit@3', when: [inView('patches'), rowHas('status'), rowLacks('archived')] },
    ],
  },
  editLabels: {
    title: 'Edit Labels…',
    several: true,
    when: canTriage,
    menus: [{ in: 'view/item/context', group: '4_edit@4', when: [inAnyView, rowHas('triage')] }],
  },
  editAssignees: {
    title: 'Edit Assignees…',
    several: true,
    when: canTriage,
    menus: [{ in: 'view/item/context', group: '4_edit@5', when: [inAnyView, rowHas('triage')] }],
  },
  showDrafts: {
    title: 'Show Unsent Drafts',
    when: [is('hasDrafts')],
    menus: [{ in: 'view/title', group: '2_list@4', when: [inView('patches'), is('hasRepository'), is('hasDrafts')] }],
  },
  showUnfinishedWrites: { title: 'Show Unfinished Actions', when: [is('hasUnfinished')] },
  finishWrite: { title: 'Finish an Unfinished Action', when: false },
  giveUpWrite: { title: 'Give Up an Unfinished Action', when: false },
} satisfies CommandRecords

import type { CommandRecords } from '../record'
import { inView, is, rowHas } from '../when.ts'

export const triageCommands = {
  testAndMergePatches: {
    title: 'Test and Merge',
    several: true,
    needsTrust: true,
    when: [is('canMerge'), 'isWorkspaceTrusted'],
    menus: [{ in: 'view/item/context', group: '3_review@4', when: [inView('patches'), rowHas('queueable')] }],
  },
  markAsMerged: {
    title: 'Mark as Merged',
    several: true,
    needsTrust: true,
    when: false,
    menus: [{ in: 'view/item/context', group: '3_review@4', when: [inView('patches'), rowHas('landed')] }],
  },
  markAllAsMerged: {
    title: 'Mark All as Merged',
    needsTrust: true,
    when: [is('canMerge'), 'isWorkspaceTrusted'],
    menus: [
      { in: 'view/item/context', group: 'inline', when: [inView('patches'), rowHas('allLanded')] },
      { in: 'view/item/context', group: '3_review@4', when: [inView('patches'), rowHas('allLanded')] },
    ],
  },
  changeSelectedPatches: {
    title: 'Change Selected Patches…',
    several: true,
    when: false,
    menus: [{ in: 'view/item/context', group: '4_edit@9', when: [inView('patches'), 'listMultiSelection'] }],
  },
} satisfies CommandRecords

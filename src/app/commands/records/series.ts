import type { CommandRecords } from '../record'
import { inView, is, rowHas } from '../when.ts'

export const seriesCommands = {
  updateStack: {
    title: 'Update Stack…',
    needsTrust: true,
    when: [is('canRebase'), 'isWorkspaceTrusted'],
    menus: [{ in: 'view/item/context', group: '2_branch@6', when: [inView('patches'), rowHas('rebase')] }],
  },
} satisfies CommandRecords

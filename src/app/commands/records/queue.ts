import type { CommandRecords } from '../record'
import { inView, is, rowHas } from '../when.ts'

const [queued, heldBack] = [
  [inView('patches'), rowHas('queued')],
  [inView('patches'), rowHas('heldBack')],
]

export const queueCommands = {
  showMergeQueue: { title: 'Show Merge Queue', when: [is('hasQueue')] },
  resumeMergeQueue: {
    title: 'Resume Merge Queue',
    icon: 'debug-continue',
    needsTrust: true,
    when: [is('queuePaused'), 'isWorkspaceTrusted'],
    menus: [
      { in: 'view/item/context', group: 'inline@0', when: [...queued, is('queuePaused')] },
      { in: 'view/item/context', group: '0_queue@1', when: [...queued, is('queuePaused')] },
    ],
  },
  cancelQueuedMerge: {
    title: 'Cancel Merge',
    icon: 'close',
    when: [is('hasQueue')],
    menus: [
      { in: 'view/item/context', group: 'inline@9', when: queued },
      { in: 'view/item/context', group: '0_queue@2', when: queued },
    ],
  },
  goToMergeError: {
    title: 'Go to Error',
    icon: 'go-to-file',
    when: false,
    menus: [
      { in: 'view/item/context', group: 'inline@0', when: heldBack },
      { in: 'view/item/context', group: '0_queue@1', when: heldBack },
    ],
  },
  openFailureLog: {
    title: 'Open Test Log',
    when: false,
    menus: [{ in: 'view/item/context', group: '0_queue@2', when: heldBack }],
  },
  draftFailureComment: {
    title: 'Draft Comment with the Errors',
    when: false,
    menus: [{ in: 'view/item/context', group: '0_queue@3', when: heldBack }],
  },
  dismissHeldBack: {
    title: 'Dismiss the Failed Test',
    when: false,
    menus: [{ in: 'view/item/context', group: '0_queue@4', when: heldBack }],
  },
} satisfies CommandRecords

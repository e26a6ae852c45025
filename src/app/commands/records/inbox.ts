import type { CommandRecords } from '../record'
import { inView, is, rowHas } from '../when.ts'

export const inboxCommands = {
  openNotification: { title: 'Open Notification', when: false },
  clearInboxItem: {
    title: 'Clear Notification',
    icon: 'close',
    when: false,
    menus: [{ in: 'view/item/context', group: 'inline', when: [inView('inbox'), rowHas('notification')] }],
  },
  clearRepositoryInbox: {
    title: 'Clear This Repository’s Notifications',
    icon: 'clear-all',
    when: false,
    menus: [{ in: 'view/item/context', group: 'inline', when: [inView('inbox'), rowHas('inbox')] }],
  },
  clearInbox: {
    title: 'Clear Inbox',
    icon: 'clear-all',
    when: [is('hasInbox')],
    menus: [{ in: 'view/title', group: 'navigation', when: [inView('inbox')] }],
  },
} satisfies CommandRecords

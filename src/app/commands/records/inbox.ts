import type { CommandRecords } from '../record'

export const inboxCommands = {} satisfies CommandRecords

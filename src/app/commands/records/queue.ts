import type { CommandRecords } from '../record'

export const queueCommands = {} satisfies CommandRecords

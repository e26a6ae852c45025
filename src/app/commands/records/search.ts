import type { CommandRecords } from '../record'

export const searchCommands = {} satisfies CommandRecords

import type { CommandRecords } from '../record'

export const triageCommands = {} satisfies CommandRecords

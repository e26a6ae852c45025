import type { CommandRecords } from '../record'

export const originsCommands = {} satisfies CommandRecords

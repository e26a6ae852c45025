import type { CommandRecords } from '../record'

export const seriesCommands = {} satisfies CommandRecords

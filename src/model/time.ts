import { count } from './text'

const units = [
  { unit: 'year', short: 'y', ms: 365 * 86_400_000, from: 2 },
  { unit: 'month', short: 'mo', ms: 30 * 86_400_000, from: 3 },
  { unit: 'day', short: 'd', ms: 86_400_000, from: 1 },
  { unit: 'hour', short: 'h', ms: 3_600_000, from: 1 },
  { unit: 'minute', short: 'm', ms: 60_000, from: 1 },
] as const

/** Peers set their own times, and `Date` throws outside this range. */
const latestDate = 8.64e15

/** Clocks differ by a little. A time further ahead than this is not when the thing happened. */
const skewMs = 600_000

export function isFuture(at: number, now: number): boolean {
  return at > now + skewMs
}

function measure(at: number, now: number) {
  const found = units.find(({ ms, from }) => now - at >= ms * from)
  return found && { ...found, count: Math.floor((now - at) / found.ms) }
}

export function age(at: number, now: number): string {
  if (at <= 0 || isFuture(at, now)) return 'undated'
  const span = measure(at, now)
  return span ? `${span.count}${span.short}` : 'now'
}

let dateFormat: Intl.DateTimeFormat | undefined

export function ago(at: number, now: number): string {
  if (isFuture(at, now)) return 'dated in the future'
  const span = measure(at, now)
  return span ? `${count(span.count, span.unit)} ago` : 'just now'
}

export function dateOf(at: number): Date {
  return new Date(Math.max(0, Math.min(at, latestDate)))
}

export function fullDate(at: number): string {
  dateFormat ??= new Intl.DateTimeFormat(undefined, { dateStyle: 'full', timeStyle: 'long' })
  return dateFormat.format(dateOf(at))
}

export function duration(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000))
  if (seconds < 60) return `${seconds}s`
  if (seconds < 3600) return `${Math.floor(seconds / 60)}m ${seconds % 60}s`
  return `${Math.floor(seconds / 3600)}h ${Math.floor((seconds % 3600) / 60)}m`
}

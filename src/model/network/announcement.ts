import { count } from '../text'

/** How far this device's writes to a repository have come. */
export type Announcement =
  | { type: 'idle' }
  | { type: 'announcing' }
  | { type: 'announced'; seeds: number }
  | { type: 'local'; cause: 'node-stopped' | 'no-seed' | 'nobody-allowed' | 'not-cloned' | 'error'; reason?: string }

export function describeAnnouncement(state: Announcement): string {
  switch (state.type) {
    case 'idle':
      return ''
    case 'announcing':
      return 'Saved. Announcing…'
    case 'announced':
      return `Announced to ${count(state.seeds, 'seed')}.`
    case 'local': {
      if (state.cause === 'nobody-allowed')
        return 'Saved locally only: the repository is private, and nobody else is allowed yet.'
      if (state.cause === 'not-cloned') return 'Saved locally only: no allowed peer has cloned the repository yet.'
      const causes = {
        'node-stopped': 'your node is stopped.',
        'no-seed': 'no seed answered.',
        error: state.reason ?? '',
      }
      return `Saved locally only: ${causes[state.cause]} It will be announced once a seed is reachable.`
    }
  }
}

import { describeAnnouncement } from '../model/network/announcement'
import type { Repository } from '../state/repository'
import { autorun, type Disposable } from '../system/reactive'
import type { App } from './app'
import type { CommandName } from './commands/all'
import type { Operand } from './commands/operand'

export interface AnnouncementStatus {
  text: string
  tooltip: string
  command: CommandName
  operand: Operand
}

/** What the status bar says while this device's writes have reached no seed. Reactive. */
export function announcementStatus({ workspace }: App): AnnouncementStatus | undefined {
  return workspace.all.value
    .flatMap(({ rid, announcer }): AnnouncementStatus[] => {
      const state = announcer.state.value
      if (state.type !== 'announcing' && state.type !== 'local') return []
      const cause = state.type === 'local' ? state.cause : undefined
      // That a private repository of one is nowhere else is what its owner chose.
      if (cause === 'nobody-allowed') return []
      const text = cause ? '$(cloud-upload) Saved locally only' : '$(sync~spin) Announcing'
      const command = cause === 'node-stopped' ? 'startNode' : 'announce'
      return [{ text, tooltip: describeAnnouncement(state), command, operand: { rid } }]
    })
    .at(-1)
}

/** Mentions that this window's writes were announced, and warns once when they get stuck. */
export function announcementNotices({ workspace, ui }: App): Disposable {
  const announcing = new WeakSet<Repository>()
  const told = new WeakSet<Repository>()
  return autorun(() => {
    for (const repository of workspace.all.value) {
      const state = repository.announcer.state.value
      if (state.type === 'announced' && announcing.delete(repository)) ui.mention(describeAnnouncement(state))
      if (state.type === 'announced') told.delete(repository)
      if (state.type === 'announcing') announcing.add(repository)
      if (state.type !== 'local' || state.cause === 'nobody-allowed' || state.cause === 'not-cloned') continue
      if (!announcing.has(repository) || told.has(repository)) continue
      told.add(repository)
      ui.warn(describeAnnouncement(state), {
        ...(state.cause === 'node-stopped' && { 'Start Node': () => ui.execute('startNode') }),
        Retry: () => ui.execute('announce', { rid: repository.rid }),
      })
    }
  })
}

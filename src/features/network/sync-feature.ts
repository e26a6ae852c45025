import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { pickRepository } from '../../app/pick'
import type { Feature } from '../../editor/app'
import { execute } from '../../editor/commands'
import { cancellable, mention, warn } from '../../editor/notify'
import { onPress } from '../../editor/status-item'
import { failedWith } from '../../model/failure'
import { describeAnnouncement } from '../../model/network/announcement'
import { count } from '../../model/text'
import { defaultWaitSeconds, sync, type SyncOptions } from '../../radicle/sync'
import type { Repository } from '../../state/repository'
import { autorun, type Disposable } from '../../system/reactive'

type Direction = 'fetch' | 'announce'

const words = {
  fetch: { doing: 'Fetching', done: 'Fetched from', failed: 'Nothing was fetched' },
  announce: { doing: 'Announcing', done: 'Announced to', failed: 'Nothing was announced' },
}

/** How far this device's writes have come: in the status bar, and once as a notification when they get stuck. */
function announcementStatus({ workspace }: App): Disposable[] {
  const item = vscode.window.createStatusBarItem('radicle.announcement', vscode.StatusBarAlignment.Left, 49)
  item.name = 'Radicle Announcements'
  const announcing = new WeakSet<Repository>()
  const told = new WeakSet<Repository>()
  const draw = () => {
    item.hide()
    for (const repository of workspace.repositories.value) {
      const state = repository.announcer.state.value
      const operand = { rid: repository.rid }
      if (state.type === 'announced' && announcing.delete(repository)) mention(describeAnnouncement(state))
      if (state.type === 'announced') told.delete(repository)
      if (state.type === 'announcing') announcing.add(repository)
      if (state.type !== 'announcing' && state.type !== 'local') continue
      // That a private repository of one is nowhere else is what its owner chose.
      if (state.type === 'local' && state.cause === 'nobody-allowed') continue
      const stopped = state.type === 'local' && state.cause === 'node-stopped'
      item.text = state.type === 'local' ? '$(cloud-upload) Saved locally only' : '$(sync~spin) Announcing'
      item.tooltip = describeAnnouncement(state)
      onPress(item, stopped ? 'startNode' : 'announce', operand)
      item.show()
      if (state.type !== 'local' || state.cause === 'not-cloned' || !announcing.has(repository) || told.has(repository))
        continue
      told.add(repository)
      warn(describeAnnouncement(state), {
        ...(stopped && { 'Start Node': () => execute('startNode') }),
        Retry: () => execute('announce', operand),
      })
    }
  }
  return [item, autorun(draw)]
}

export function syncFeature(app: App): Feature {
  const step = async (repository: Repository, direction: Direction, options: SyncOptions): Promise<number> => {
    if (direction === 'announce') return repository.announcer.attempt(options)
    const { seeds, said } = await sync(repository.profile.rad, repository.rid, direction, options)
    app.log.info(said)
    await repository.reader.refresh()
    return seeds
  }
  const run = async (repository: Repository, directions: readonly Direction[], waitSeconds?: number): Promise<void> => {
    const longer = Math.min((waitSeconds ?? defaultWaitSeconds) * 4, 600)
    const retry = () =>
      run(repository, directions, longer).catch((error: unknown) => {
        app.ui.report('reach the network', error)
      })
    const failed: string[] = []
    for (const direction of directions) {
      const { doing, done } = words[direction]
      const seeds = await cancellable(`${doing} ${repository.name}`, (signal) =>
        step(repository, direction, { waitSeconds, signal }),
      ).catch((error: unknown) => {
        if (failedWith(error, 'timeout')) return 0
        throw error
      })
      if (seeds > 0) mention(`${done} ${count(seeds, 'seed')}`)
      else failed.push(words[direction].failed)
    }
    if (failed.length > 0)
      warn(`No seed of ${repository.name} answered. ${failed.join('. ')}.`, {
        'Retry with Longer Timeout': retry,
        'Show Log': () => execute('showExtensionLog'),
      })
  }
  const of = (what: string, ...directions: Direction[]) =>
    command(what, async (operand) => run(await pickRepository(app, operand), directions))

  return {
    parts: announcementStatus(app),
    commands: {
      sync: of('sync', 'fetch', 'announce'),
      fetch: of('fetch', 'fetch'),
      announce: of('announce', 'announce'),
    },
  }
}

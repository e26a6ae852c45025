import { computed, shallowRef } from '@vue/reactivity'
import type { CobRef } from '../../model/cobs/cob'
import { Failure, messageOf } from '../../model/failure'
import { concerns } from '../../model/operations/operation'
import { progressOf } from '../../model/operations/progress'
import { parseRequest, type Handlers, type HostMessage, type Reveal, type Subject } from '../../protocol/messages'
import type { DraftsView, View } from '../../protocol/views'
import type { Repository } from '../../state/repository'
import { autorun, disposeAll, onChange, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { unfinishedWrites } from '../tasks/unfinished'
import { cobSource } from './cob-source'
import { newIssueOwner, newIssueSource } from './new-issue-source'
import { newPatchSource } from './new-patch-source'
import { repositoryHandlers } from './requests'
import type { PageSource } from './source'

/** Where a page is drawn. */
export interface Panel {
  post(message: HostMessage): void
  close(): void
}

function ownerOf(subject: Subject): CobRef {
  if (subject.type === 'new-issue') return newIssueOwner(subject.rid)
  if (subject.type === 'new-patch') return { rid: subject.rid, kind: 'patch', id: subject.patch ?? subject.branch }
  return { rid: subject.rid, kind: subject.kind, id: subject.id }
}

/** The host's end of one page: it sends the views and the drafts, and answers the requests. */
export class PageSession {
  private readonly owner: CobRef
  private readonly bound = shallowRef<{ repository: Repository; source: PageSource }>()
  /** Counts handshakes. Nothing is sent before the first. */
  private readonly loads = shallowRef(0)
  private readonly visible = shallowRef(true)
  private readonly parts: Disposable[]
  private waiting: Reveal | undefined
  private listening = false
  private disposed = false

  readonly view = computed((): View => {
    const { workspace, installation } = this.app
    if (this.bound.value) return this.bound.value.source.view()
    const { rid } = this.subject
    if (!workspace.settled || workspace.find(rid) || workspace.isStored(rid))
      return { type: 'notice', busy: true, text: 'Starting…' }
    const text = installation.profile
      ? `The repository ${rid} is not on this device. Run “Radicle: Clone Repository…” to get it.`
      : 'Radicle is not set up. The Radicle view says what is missing.'
    return { type: 'notice', busy: false, text }
  })

  constructor(
    private readonly app: App,
    private readonly subject: Subject,
    private readonly panel: Panel,
  ) {
    this.owner = ownerOf(subject)
    const isShown = () => this.loads.value > 0 && this.visible.value
    this.parts = [
      // The folders come first, or a page that is restored would for a moment have no working copy.
      onChange(
        () => app.workspace.settled && !app.workspace.find(subject.rid) && app.installation.profile,
        (lacksCopy) => void (lacksCopy && app.workspace.open(subject.rid)),
      ),
      onChange(
        () => app.workspace.find(subject.rid),
        (repository) => {
          this.bound.value?.source.dispose()
          this.bound.value = repository && { repository, source: this.sourceIn(repository) }
        },
      ),
      this.postChangedDrafts(isShown),
      this.postViews(isShown),
      this.postProblems(isShown),
      onChange(
        () => this.visible.value && this.bound.value?.repository.inbox.isUnread(this.owner) && subject.type === 'cob',
        (unread) => {
          if (!unread) return
          this.bound.value?.repository.inbox.markRead(this.owner).catch((error: unknown) => {
            app.log.warn(`Could not mark it as read: ${messageOf(error)}`)
          })
        },
      ),
    ]
  }

  /** A page that is hidden is taken down, and shakes hands again when it is back. */
  setVisible(visible: boolean): void {
    this.visible.value = visible
    this.listening &&= visible
  }

  reveal(reveal: Reveal): void {
    if (this.listening) this.post({ type: 'reveal', ...reveal })
    else this.waiting = reveal
  }

  async answer(message: unknown): Promise<void> {
    const request = parseRequest(message)
    if (!request) return
    try {
      if (request.method === undefined) throw new Failure('invalid', 'The page sent something that was not understood.')
      const handler = this.handlers()[request.method] as ((params: unknown) => unknown) | undefined
      if (!handler) throw new Failure('not-found', 'The repository is not on this device, or is still being read.')
      this.post({ type: 'reply', id: request.id, value: await handler(request.params) })
    } catch (error) {
      this.app.log.warn(`The page's request to ${request.method ?? 'do something unknown'} failed: ${messageOf(error)}`)
      if (request.method === 'send' && (this.disposed || !this.listening)) this.tellNotSent(error)
      this.post({ type: 'reply', id: request.id, error: messageOf(error) })
    }
  }

  dispose(): void {
    this.disposed = true
    disposeAll(this.parts)
    this.bound.value?.source.dispose()
  }

  private sourceIn(repository: Repository): PageSource {
    const { app } = this
    if (this.subject.type === 'cob') return cobSource(app, repository, this.owner)
    return this.subject.type === 'new-issue'
      ? newIssueSource(app, repository)
      : newPatchSource(app, repository, this.subject)
  }

  /** A change elsewhere in the repository gives the same view again, which is not worth sending. */
  private postViews(isShown: () => boolean): Disposable {
    let sent: { load: number; cob: unknown; rest: string } | undefined
    return autorun(() => {
      if (!isShown()) return
      const [view, load] = [this.view.value, this.loads.value]
      const { cob, ...surroundings } = { cob: undefined, ...view }
      const rest = JSON.stringify(surroundings)
      // After the drafts that changed with it. Effects run in no fixed order.
      const post = (message: HostMessage) => {
        queueMicrotask(() => {
          this.post(message)
        })
      }
      if (sent?.load !== load || sent.cob !== cob) post({ type: 'view', view })
      else if (sent.rest !== rest)
        post(surroundings.type === 'cob' ? { type: 'surroundings', view: surroundings } : { type: 'view', view })
      sent = { load, cob, rest }
    })
  }

  /** In the same turn as the view, so that a comment is never drawn beside its own draft. */
  private postChangedDrafts(isShown: () => boolean): Disposable {
    let sent = ''
    return autorun(() => {
      const state = isShown() ? JSON.stringify([this.loads.value, this.draftsView()]) : ''
      if (state !== '' && state !== sent) this.postDrafts()
      sent = state
    })
  }

  private draftsView(): DraftsView {
    const { drafts, publisher } = this.app
    const cob = this.subject.type === 'cob' && this.bound.value?.repository.store(this.owner.kind).get(this.owner.id)
    const own = drafts.of(this.owner).map((draft) => ({
      place: draft.place,
      content: draft.content,
      landed: cob ? publisher.hasLanded(draft, cob) : false,
    }))
    const unfinished = unfinishedWrites(this.app).filter((operation) => concerns(operation, this.owner))
    return { drafts: own, unfinished: unfinished.map(progressOf), problem: drafts.problem.value }
  }

  private postDrafts(): void {
    this.post({ type: 'drafts', ...this.draftsView() })
  }

  private postProblems(isShown: () => boolean): Disposable {
    const problems = () => this.bound.value?.source.readings?.problems() ?? {}
    return onChange(
      () => isShown() && JSON.stringify([this.loads.value, problems()]),
      (shown) => {
        if (shown !== false) this.post({ type: 'problems', problems: problems() })
      },
    )
  }

  private handlers(): Partial<Handlers> {
    const { app } = this
    const bound = this.bound.value
    const ofRepository = bound && repositoryHandlers(app, bound.repository, bound.source)
    return {
      ...ofRepository,
      ...bound?.source.handlers,
      ready: async () => {
        await app.drafts.ready
        this.post({ type: 'subject', subject: this.subject })
        this.postDrafts()
        this.loads.value++
        this.listening = true
        if (this.waiting) this.reveal(this.waiting)
        this.waiting = undefined
      },
      saveDraft: ({ place, content }) => void app.drafts.save(this.owner, place, content),
      discardDraft: ({ place }) => {
        app.drafts.discard(this.owner, place)
      },
      ...(ofRepository && {
        send: async (params) => {
          const made = await ofRepository.send(params)
          this.postDrafts()
          if (made !== undefined && this.subject.type !== 'cob') {
            app.ui.showPage({ type: 'cob', ...this.owner, ...(params.place.type === 'new' && { id: made }) })
            this.panel.close()
          }
          return made
        },
      }),
    }
  }

  /** For a page that was hidden or closed meanwhile, and so cannot say it itself. */
  private tellNotSent(error: unknown): void {
    const { ui } = this.app
    ui.warn(`Your text was not sent, and is kept as a draft. ${messageOf(error)}`, {
      'Open Draft': () => {
        ui.showPage(this.subject)
      },
    })
  }

  private post(message: HostMessage): void {
    if (!this.disposed) this.panel.post(message)
  }
}

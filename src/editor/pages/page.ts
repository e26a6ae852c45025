import { computed, shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import { cobSource } from '../../app/page/cob-source'
import { newIssueOwner, newIssueSource } from '../../app/page/new-issue-source'
import { newPatchSource } from '../../app/page/new-patch-source'
import { repositoryHandlers } from '../../app/page/requests'
import type { PageSource } from '../../app/page/source'
import type { LocalResult } from '../../model/ci/ci'
import { statusLook, type CobRef } from '../../model/cobs/cob'
import { Failure, messageOf } from '../../model/failure'
import { truncate, withoutIcons } from '../../model/text'
import { parseRequest, type Handlers, type HostMessage, type Reveal, type Subject } from '../../protocol/messages'
import type { DraftsView, View } from '../../protocol/views'
import type { Repository } from '../../state/repository'
import { autorun, disposeAll, onChange, type Disposable } from '../../system/reactive'
import type { EditorApp } from '../app'
import { pageHtml } from './html'

export interface PageContext {
  app: EditorApp
  localCi: ReadonlyMap<string, LocalResult>
  /** Called when a page has published the patch, revision or issue that it was for. */
  onPublished(page: Page, made: CobRef): void
  /** Called when sending failed after the page was hidden or closed, so that it cannot say so itself. */
  onUnseenFailure(subject: Subject, error: unknown): void
}

function ownerOf(subject: Subject): CobRef {
  if (subject.type === 'new-issue') return newIssueOwner(subject.rid)
  if (subject.type === 'new-patch') return { rid: subject.rid, kind: 'patch', id: subject.patch ?? subject.branch }
  return { rid: subject.rid, kind: subject.kind, id: subject.id }
}

/** The host's end of one webview. */
export class Page {
  private readonly owner: CobRef
  private readonly bound = shallowRef<{ repository: Repository; source: PageSource }>()
  /** Counts handshakes. Nothing is sent before the first. */
  private readonly loads = shallowRef(0)
  private readonly visible = shallowRef(true)
  private readonly parts: Disposable[]
  private waiting: Reveal | undefined
  private listening = false
  private disposed = false

  private readonly view = computed((): View => {
    const { workspace, installation } = this.context.app
    if (this.bound.value) return this.bound.value.source.view()
    if (!workspace.settled || workspace.find(this.subject.rid)) return { type: 'notice', busy: true, text: 'Starting…' }
    const text = installation.profile
      ? `No working copy of ${this.subject.rid} is open in this window.`
      : 'Radicle is not set up. The Radicle view says what is missing.'
    return { type: 'notice', busy: false, text }
  })

  constructor(
    private readonly context: PageContext,
    readonly panel: vscode.WebviewPanel,
    readonly subject: Subject,
  ) {
    const { workspace, context: extension } = context.app
    const folder = vscode.Uri.joinPath(extension.extensionUri, 'dist', 'page')
    this.owner = ownerOf(subject)
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [folder] }
    panel.webview.html = pageHtml(panel.webview, folder)
    const isShown = () => this.loads.value > 0 && this.visible.value
    this.parts = [
      panel.webview.onDidReceiveMessage((message) => this.answer(message)),
      panel.onDidChangeViewState(() => {
        this.visible.value = panel.visible
        this.listening &&= panel.visible
      }),
      onChange(
        () => workspace.find(subject.rid),
        (repository) => {
          this.bound.value?.source.dispose()
          this.bound.value = repository && { repository, source: this.sourceIn(repository) }
        },
      ),
      this.postChangedDrafts(isShown),
      this.postViews(isShown),
      autorun(() => {
        this.decorateTab(this.view.value)
      }),
      onChange(
        () => this.visible.value && this.bound.value?.repository.inbox.isUnread(this.owner) && subject.type === 'cob',
        (unread) => {
          if (!unread) return
          this.bound.value?.repository.inbox.markRead(this.owner).catch((error: unknown) => {
            context.app.log.warn(`Could not mark it as read: ${messageOf(error)}`)
          })
        },
      ),
    ]
  }

  reveal(reveal: Reveal): void {
    if (this.listening) this.post({ type: 'reveal', ...reveal })
    else this.waiting = reveal
  }

  dispose(): void {
    this.disposed = true
    disposeAll(this.parts)
    this.bound.value?.source.dispose()
  }

  private sourceIn(repository: Repository): PageSource {
    const { app, localCi } = this.context
    if (this.subject.type === 'cob') return cobSource(app, repository, this.owner, localCi)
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
    const { drafts, publisher } = this.context.app
    const cob = this.subject.type === 'cob' && this.bound.value?.repository.store(this.owner.kind).get(this.owner.id)
    const own = drafts.of(this.owner).map((draft) => ({
      place: draft.place,
      content: draft.content,
      landed: cob ? publisher.hasLanded(draft, cob) : false,
    }))
    return { drafts: own, problem: drafts.problem.value }
  }

  private postDrafts(): void {
    this.post({ type: 'drafts', ...this.draftsView() })
  }

  private decorateTab(view: View): void {
    if (view.type === 'notice') return
    const title = withoutIcons(truncate(view.type === 'cob' ? view.cob.title : view.heading, 40))
    const look =
      view.type === 'cob' ? statusLook(view.cob) : { icon: view.what === 'issue' ? 'issues' : 'git-pull-request' }
    const icon = vscode.Uri.joinPath(this.context.app.context.extensionUri, 'dist', 'icons', `${look.icon}.svg`)
    if (this.panel.title !== title) this.panel.title = title
    if ((this.panel.iconPath as vscode.Uri | undefined)?.path !== icon.path) this.panel.iconPath = icon
  }

  private handlers(): Partial<Handlers> {
    const { app } = this.context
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
            this.context.onPublished(this, params.place.type === 'new' ? { ...this.owner, id: made } : this.owner)
          }
          return made
        },
      }),
    }
  }

  private async answer(message: unknown): Promise<void> {
    const request = parseRequest(message)
    if (!request) return
    try {
      if (request.method === undefined) throw new Failure('invalid', 'The page sent something that was not understood.')
      const handler = this.handlers()[request.method] as ((params: unknown) => unknown) | undefined
      if (!handler) throw new Failure('not-found', 'The repository is not open in this window.')
      this.post({ type: 'reply', id: request.id, value: await handler(request.params) })
    } catch (error) {
      this.context.app.log.warn(
        `The page's request to ${request.method ?? 'do something unknown'} failed: ${messageOf(error)}`,
      )
      if (request.method === 'send' && (this.disposed || !this.listening))
        this.context.onUnseenFailure(this.subject, error)
      this.post({ type: 'reply', id: request.id, error: messageOf(error) })
    }
  }

  private post(message: HostMessage): void {
    if (!this.disposed) void this.panel.webview.postMessage(message)
  }
}

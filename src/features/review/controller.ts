import * as vscode from 'vscode'

const controllerId = 'radicle'

/**
 * The one comment controller, and the means to tell whose reply box a document is.
 *
 * The API does not say. A box's path holds its thread's id, which the editor makes from the controller's id at the
 * moment the thread is created, so that id is an object that then reads as the thread's key. A controller for each
 * thread would also do, but registering one rebuilds every open box and can draw threads twice.
 */
export class Controller {
  readonly api: vscode.CommentController
  /** When the editor last made a thread of its own accord, as it does for the gutter's +. */
  startedAt = 0
  private creating: string | undefined

  constructor() {
    const toString = () => {
      if (this.creating === undefined) this.startedAt = Date.now()
      return this.creating ?? controllerId
    }
    const id: unknown = { toJSON: () => controllerId, toString }
    this.api = vscode.comments.createCommentController(id as string, 'Radicle')
  }

  /** `key` is 32 hexadecimal digits. A thread that starts with no comment opens its box. */
  createThread(
    key: string,
    uri: vscode.Uri,
    range: vscode.Range,
    comments: readonly vscode.Comment[],
  ): vscode.CommentThread {
    this.creating = `${controllerId}-${key}`
    const thread = this.api.createCommentThread(uri, range, comments)
    this.creating = undefined
    return thread
  }

  /** Undefined when the box is another extension's. It has no key when it starts a thread. */
  ownerOf({ authority, path }: vscode.Uri): { key: string | undefined } | undefined {
    return authority === controllerId ? { key: /-radicle-([0-9a-f]{32})\./.exec(path)?.[1] } : undefined
  }

  dispose(): void {
    this.api.dispose()
  }
}

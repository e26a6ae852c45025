import { Failure } from '../model/failure'
import { gitFailure, type Git } from './git'

export interface GitObject {
  id: string
  type: string
  size: number
  /** Absent when it is over the reader's limit. */
  data: Buffer | undefined
}

export type ReadObject = (name: string) => Promise<GitObject | undefined>

/** Splits the output of `git cat-file --batch`, however it is cut into chunks. */
export function batchParser(maxBytes: number, emit: (object: GitObject | undefined) => void): (chunk: Buffer) => void {
  let header = ''
  let body: { id: string; type: string; size: number; left: number; parts: Buffer[] } | undefined
  return (chunk) => {
    let at = 0
    while (at < chunk.length) {
      if (body) {
        const part = chunk.subarray(at, at + body.left)
        at += part.length
        body.left -= part.length
        if (body.size <= maxBytes) body.parts.push(part)
        if (body.left > 0) return
        const { id, type, size, parts } = body
        body = undefined
        const whole = parts.length === 1 ? parts[0] : Buffer.concat(parts)
        emit({ id, type, size, data: size <= maxBytes ? whole?.subarray(0, size) : undefined })
        continue
      }
      const end = chunk.indexOf(10, at)
      header += chunk.toString('latin1', at, end < 0 ? chunk.length : end)
      if (end < 0) return
      at = end + 1
      const [, id, type, size] = /^([0-9a-f]{40,64}) (\w+) (\d+)$/.exec(header) ?? []
      header = ''
      // Each object is followed by a line break.
      if (id && type) body = { id, type, size: Number(size), left: Number(size) + 1, parts: [] }
      else emit(undefined)
    }
  }
}

/** Lets `use` read any number of objects through one git process, started at the first read. */
export async function withObjects<T>(git: Git, maxBytes: number, use: (read: ReadObject) => Promise<T>): Promise<T> {
  const waiting = new Map<number, { resolve(object: GitObject | undefined): void; reject(error: unknown): void }>()
  let [asked, answered] = [0, 0]
  let unsent = ''
  let stdin: NodeJS.WritableStream | undefined
  let ended: Error | undefined

  const end = (error: unknown) => {
    ended = error instanceof Error ? error : new Error(String(error))
    for (const request of waiting.values()) request.reject(ended)
    waiting.clear()
  }
  const open = () => {
    const onOutput = batchParser(maxBytes, (object) => {
      waiting.get(answered)?.resolve(object)
      waiting.delete(answered++)
    })
    const running = git.start(['cat-file', '--batch'], { onOutput, timeoutMs: 120_000 })
    running.done.then((outcome) => {
      end(gitFailure(outcome))
    }, end)
    return running.stdin
  }
  const read: ReadObject = (name) =>
    new Promise((resolve, reject) => {
      if (ended) throw ended
      if (/[\n\r\0]/.test(name)) throw new Failure('invalid', 'An object name cannot hold a line break.')
      const pipe = (stdin ??= open())
      waiting.set(asked++, { resolve, reject })
      if (unsent === '') {
        setImmediate(() => {
          pipe.write(unsent)
          unsent = ''
        })
      }
      unsent += `${name}\n`
    })

  try {
    return await use(read)
  } finally {
    ended ??= new Failure('cancelled', 'The reader is closed.')
    setImmediate(() => stdin?.end())
  }
}

export function readObject(git: Git, name: string, maxBytes: number): Promise<GitObject | undefined> {
  return withObjects(git, maxBytes, (read) => read(name))
}

export interface Commit {
  tree: string
  parents: string[]
  author: { name: string; email: string }
  committedAt: number
  signatures: string[]
  message: string
}

export function parseCommit(data: Buffer): Commit {
  const split = data.indexOf('\n\n')
  const commit: Commit = {
    tree: '',
    parents: [],
    author: { name: '', email: '' },
    committedAt: 0,
    signatures: [],
    message: split < 0 ? '' : data.toString('utf8', split + 2),
  }
  for (const header of data.toString('utf8', 0, split < 0 ? data.length : split).split(/\n(?! )/)) {
    const space = header.indexOf(' ')
    const [name, value] = [header.slice(0, space), header.slice(space + 1)]
    if (name === 'tree') commit.tree ||= value
    else if (name === 'parent') commit.parents.push(value)
    else if (name === 'gpgsig') commit.signatures.push(value)
    else if (name === 'committer') commit.committedAt = 1000 * (parseInt(value.slice(value.lastIndexOf('>') + 1)) || 0)
    else if (name === 'author') {
      const [open, close] = [value.lastIndexOf('<'), value.lastIndexOf('>')]
      commit.author = { name: value.slice(0, Math.max(0, open)).trim(), email: value.slice(open + 1, close) }
    }
  }
  return commit
}

export function parseTree(data: Buffer, names: BufferEncoding = 'utf8'): { mode: string; name: string; id: string }[] {
  const entries = []
  for (let at = 0; at < data.length;) {
    const space = data.indexOf(32, at)
    const nul = data.indexOf(0, Math.max(space, at))
    if (space < 0 || nul < 0 || nul + 21 > data.length) break
    entries.push({
      mode: data.toString('latin1', at, space),
      name: data.toString(names, space + 1, nul),
      id: data.toString('hex', nul + 1, nul + 21),
    })
    at = nul + 21
  }
  return entries
}

import { randomUUID } from 'node:crypto'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Peer } from './peer.ts'
import { until } from './until.ts'

/** File contents by path; null deletes the file. */
export type Files = Record<string, string | Buffer | null>

interface Discussion {
  comments: Record<string, { body: string } | null>
  timeline: string[]
}

/** A peer's working copy of a repository, driven as a person would from a terminal. */
export class Checkout {
  readonly peer: Peer
  readonly path: string
  rid = ''

  constructor(peer: Peer, name: string) {
    this.peer = peer
    this.path = peer.sandbox.folder(`${peer.alias}-work`, name)
  }

  static init(peer: Peer, name: string, files: Files, env: NodeJS.ProcessEnv = {}): Checkout {
    const checkout = new Checkout(peer, name)
    checkout.git('init')
    checkout.commit('Start the project', files)
    const details = ['--name', name, '--description', 'Sample data', '--default-branch', 'main']
    const flags = ['--public', '--no-confirm', '--scope', 'all', '--set-upstream']
    peer.run('rad', ['init', ...details, ...flags], { cwd: checkout.path, env: { ...peer.env, ...env } })
    return Checkout.adopt(peer, name)
  }

  /** The working copy that is already in the peer's folder of this name. */
  static adopt(peer: Peer, name: string): Checkout {
    const checkout = new Checkout(peer, name)
    checkout.rid = checkout.git('config', 'remote.rad.url').replace('rad://', 'rad:')
    return checkout
  }

  /** A second working copy, for a peer that shares this one's storage. */
  copyFor(peer: Peer): Checkout {
    const copy = new Checkout(peer, 'copy')
    copy.rid = this.rid
    const url = `rad://${this.rid.replace('rad:', '')}`
    copy.git('clone', '--origin', 'rad', url, '.')
    copy.git('remote', 'set-url', '--push', 'rad', `${url}/${peer.nid}`)
    // Entries take their alias from storage's git settings, which the two now share. Each has its own at home.
    this.storageGit('config', '--remove-section', 'user')
    return copy
  }

  /** A second working copy, fetched over the network. */
  async cloneTo(peer: Peer, scope = 'all', folder = 'clone'): Promise<Checkout> {
    const clone = new Checkout(peer, folder)
    clone.rid = this.rid
    await until('the clone', () => peer.rad('clone', this.rid, clone.path, '--scope', scope, '--seed', this.peer.nid))
    return clone
  }

  git(...args: string[]): string {
    return this.peer.run('git', args, { cwd: this.path })
  }

  rad(...args: string[]): string {
    return this.peer.run('rad', args, { cwd: this.path })
  }

  write(files: Files): void {
    for (const [name, content] of Object.entries(files)) {
      const file = join(this.path, name)
      mkdirSync(dirname(file), { recursive: true })
      if (content === null) rmSync(file)
      else writeFileSync(file, content)
    }
  }

  commit(message: string, files: Files = {}): string {
    this.write(files)
    this.git('add', '--all')
    this.git('commit', '--allow-empty', '--message', message)
    return this.git('rev-parse', 'HEAD')
  }

  /** Commits `files` on a new branch from main and opens a patch from it. The branch stays checked out. */
  openPatch(message: string, files: Files, ...options: string[]): { id: string; head: string } {
    this.git('switch', '--create', `topic-${randomUUID().slice(0, 8)}`, 'main')
    const head = this.commit(message, files)
    return { id: this.pushPatch(...options), head }
  }

  pushPatch(...options: string[]): string {
    this.git('push', ...['no-sync', ...options].flatMap((option) => ['-o', option]), 'rad', 'HEAD:refs/patches')
    return this.git('config', `branch.${this.git('branch', '--show-current')}.merge`).slice(-40)
  }

  /** Pushes HEAD as a new revision and returns the revision's id. */
  revise(patch: string, note = 'Revise'): string {
    this.git(
      'push',
      '--force',
      '-o',
      'no-sync',
      '-o',
      `patch.message=${note}`,
      'rad',
      `HEAD:refs/heads/patches/${patch}`,
    )
    return this.storageGit('rev-parse', `refs/namespaces/${this.peer.nid}/refs/cobs/xyz.radicle.patch/${patch}`)
  }

  pushMain(): void {
    this.git('push', '-o', 'no-sync', 'rad', 'main')
  }

  /** Applies one action to a patch or an issue and returns the id of the new entry. */
  act(id: string, action: object, kind = 'patch', ...flags: string[]): string {
    const file = join(this.peer.home, 'action.json')
    writeFileSync(file, JSON.stringify(action))
    this.rad(kind, 'cache', id, '--repo', this.rid)
    const object = ['--repo', this.rid, '--type', `xyz.radicle.${kind}`, '--object', id]
    return this.rad('cob', 'update', ...object, '--message', 'Update', ...flags, file)
  }

  comment(patch: string, body: string, more: object = {}): string {
    return this.act(patch, { type: 'revision.comment', revision: patch, body, ...more })
  }

  openIssue(title: string, description: string): string {
    const shown = this.rad('issue', 'open', `--title=${title}`, `--description=${description}`, '--no-announce')
    return /\b[0-9a-f]{40}\b/.exec(shown)?.[0] ?? ''
  }

  /** A patch or an issue as rad itself prints it. */
  show(id: string, kind = 'patch'): unknown {
    this.rad(kind, 'cache', id, '--repo', this.rid)
    return JSON.parse(this.rad('cob', 'show', '--repo', this.rid, '--type', `xyz.radicle.${kind}`, '--object', id))
  }

  /** The texts of the comments on a patch's first revision, as rad itself prints them. */
  comments(id: string): string[] {
    const { revisions } = this.show(id) as { revisions: Record<string, { discussion: Discussion }> }
    const { comments = {}, timeline = [] } = revisions[id]?.discussion ?? {}
    return [...new Set(timeline)].flatMap((key) => comments[key]?.body ?? [])
  }

  announce(): void {
    this.rad('sync', this.rid, '--announce')
  }

  storageGit(...args: string[]): string {
    return this.peer.run('git', args, { cwd: this.peer.storage(this.rid) })
  }
}

import { createHash } from 'node:crypto'
import { deflateSync } from 'node:zlib'

const typeCodes = { commit: 1, tree: 2, blob: 3 }

/** Git objects gathered in memory, since a process for each would take minutes at the benchmark's size. */
export class Pack {
  private readonly objects = new Map<string, Buffer>()

  add(type: keyof typeof typeCodes, content: Buffer | string): string {
    const data = Buffer.from(content)
    const id = createHash('sha1').update(`${type} ${data.length}\0`).update(data).digest('hex')
    const header = [(typeCodes[type] << 4) | (data.length & 15)]
    for (let rest = data.length >> 4; rest > 0; rest >>= 7) header.push(rest & 127)
    const continued = header.map((byte, index) => (index < header.length - 1 ? byte | 128 : byte))
    if (!this.objects.has(id)) this.objects.set(id, Buffer.concat([Buffer.from(continued), deflateSync(data)]))
    return id
  }

  /** A tree of plain files. */
  tree(files: Record<string, Buffer | string>): string {
    const entries = Object.entries(files).sort(([a], [b]) => (a < b ? -1 : 1))
    const rows = entries.flatMap(([name, content]) => [
      Buffer.from(`100644 ${name}\0`),
      Buffer.from(this.add('blob', content), 'hex'),
    ])
    return this.add('tree', Buffer.concat(rows))
  }

  /** Gives the input for `git index-pack`, and starts afresh. */
  take(): Buffer {
    const header = Buffer.from('PACK\0\0\0\x02\0\0\0\0', 'latin1')
    header.writeUInt32BE(this.objects.size, 8)
    const body = Buffer.concat([header, ...this.objects.values()])
    this.objects.clear()
    return Buffer.concat([body, createHash('sha1').update(body).digest()])
  }
}

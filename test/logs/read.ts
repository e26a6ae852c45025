import { Reading } from '../../src/logs/reading.lazy'

/** Reads a whole log, given in pieces of `pieceBytes`. */
export async function read(content, { type = 'text/plain', paths = [], pieceBytes = Infinity } = {}) {
  const [reading, bytes] = [new Reading(type, paths), Buffer.from(content)]
  for (let at = 0; at < bytes.length; at += pieceBytes) await reading.write(bytes.subarray(at, at + pieceBytes))
  await reading.end()
  const view = { ...reading.view(), wall: reading.wall }
  reading.dispose()
  return view
}

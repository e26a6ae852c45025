import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { gitFailure, type Git } from '../git/git'
import { withObjects } from '../git/objects'
import { limits } from '../model/limits'
import type { Doubt } from '../model/merging/conflicts'
import { withTemporaryFolder } from '../system/files'
import type { ConflictedFile } from './conflicted-files'

// The merge editor replaces a conflict's markers with the text from before either change, and that can be saved. So a
// file without markers proves nothing: its text is compared with what an answer to each part would give.

interface Part {
  /** The text before it, on which both sides agree. */
  before: string
  ours: string
  base: string
  theirs: string
}

interface Parts {
  parts: Part[]
  end: string
}

/** Longer than the markers of any file that is about markers. */
const markerSize = 71

/** git ends a side's last line before it writes a marker. */
function endingLine(text: string): string {
  return text === '' || text.endsWith('\n') ? text : text + (text.includes('\r\n') ? '\r\n' : '\n')
}

function splitIntoParts(git: Git, texts: readonly string[]): Promise<Parts> {
  return withTemporaryFolder(async (folder) => {
    const files = texts.map((_, at) => join(folder, String(at)))
    await Promise.all(files.map((file, at) => writeFile(file, texts[at] ?? '', 'latin1')))
    const outcome = await git.attempt(['merge-file', '--stdout', '--diff3', `--marker-size=${markerSize}`, ...files])
    // The exit code counts the conflicts, up to 127.
    if (outcome.code === null || outcome.code > 127) throw gitFailure(outcome)
    const marker = new RegExp(String.raw`(?<=^|\n)(?:[<|>]{${markerSize}} [^\n]*|={${markerSize}}\r?)\n`)
    const pieces = outcome.stdout.toString('latin1').split(marker)
    const parts: Part[] = []
    for (let at = 0; at + 4 < pieces.length; at += 4) {
      const [before = '', ours = '', base = '', theirs = ''] = pieces.slice(at, at + 4)
      parts.push({ before, ours, base, theirs })
    }
    return { parts, end: pieces.at(-1) ?? '' }
  })
}

/** Whether `result` has, for each part, one side or both. */
function answersEach({ parts, end }: Parts, result: string): boolean {
  let places = [0]
  for (const { before, ours, base, theirs } of parts) {
    const answers = [ours, theirs, ours + theirs, theirs + ours].filter((answer) => answer !== base)
    const next = places.flatMap((at) =>
      answers.flatMap((answer) => (result.startsWith(before + answer, at) ? at + before.length + answer.length : [])),
    )
    places = [...new Set(next)]
  }
  return places.some((at) => result.slice(at) === end)
}

const linesOf = (text: string) => text.split(/(?<=\n)/)

/** The lines of `result` at which a part has its old text, between the lines that surround it. */
function unansweredLines({ parts, end }: Parts, result: string): number[] {
  const framed = `\0\n${result}\0`
  let from = 0
  return parts.flatMap(({ before, base }, at) => {
    const above = linesOf(at === 0 ? `\0\n${before}` : before)
      .slice(-3)
      .join('')
    const below = linesOf(parts[at + 1]?.before ?? `${end}\0`)
      .slice(0, 3)
      .join('')
    const found = framed.indexOf(above + base + below, from)
    if (found < 0) return []
    from = found + above.length + base.length
    return linesOf(framed.slice(0, found + above.length)).length
  })
}

/** Undefined only when the blob `result` is certainly an answer to each part of a conflict in a file of text. */
export async function doubtAbout(
  git: Git,
  { kind, stages }: ConflictedFile,
  result: string,
  theirsCommit: string,
): Promise<Doubt | undefined> {
  const blobs = [...[2, 1, 3].map((stage) => stages.find((entry) => entry.stage === stage)?.blob), result]
  const [ours, base, theirs, text] = await withObjects(git, limits.diffFileBytes, (read) =>
    Promise.all(blobs.map(async (blob) => (blob === undefined ? '' : (await read(blob))?.data?.toString('latin1')))),
  )
  if (ours === undefined || base === undefined || theirs === undefined || text === undefined) return { type: 'unclear' }
  const opening = /^<{7,} HEAD/m
  if (text.includes(`> ${theirsCommit}`) || (opening.test(text) && !opening.test(ours) && !opening.test(theirs)))
    return { type: 'markers' }
  if ([ours, base, theirs].some((side) => side.includes('\0'))) return { type: 'unclear' }
  const split = await splitIntoParts(git, [ours, base, theirs].map(endingLine))
  if (split.parts.length > 0 && answersEach(split, endingLine(text)))
    // Where git does not merge by lines, it leaves our side in the file, which is nobody's answer.
    return 'holds' in kind && kind.holds === 'text' && !kind.executable ? undefined : { type: 'unclear' }
  const lines = unansweredLines(split, endingLine(text))
  return lines.length > 0 ? { type: 'unanswered', lines, of: split.parts.length } : { type: 'unclear' }
}

const kB = 1000
const MB = 1000 * kB

/** Each is far above real use. Past one, that item alone gets a notice. Listed in docs/limits.md. */
export const limits = {
  commentCharacters: 256 * kB,
  markdownNesting: 40,
  /** Tokens: each run of text, and each start and end of an element. */
  markdownParts: 50_000,
  markdownCharacters: 2 * MB,
  markdownSteps: 200_000,
  idsPerText: 500,
  suggestionsPerComment: 10,
  replyNesting: 6,
  attachmentBytes: 10 * MB,
  attachmentsPerText: 20,
  diffFileBytes: 50 * MB,
  processOutputBytes: 256 * MB,
  entryBytes: 1 * MB,
  jobEntries: 2000,
  logBytes: 5 * MB,
  logLines: 200_000,
  logProblems: 500,
  commitsListed: 250,
  commitsMerged: 2000,
} as const

export function megabytes(bytes: number): string {
  return `${Math.round((bytes / MB) * 10) / 10} MB`
}

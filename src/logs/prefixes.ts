/** A log's line, taken apart. */
export interface Parts {
  /** Without times and marks. */
  plain: string
  /** What looks like the name of the task that printed it. Ordinary words can look so too. */
  label: string | undefined
  /** Without that name as well. */
  bare: string
  /** What a mark before it calls it. */
  severity: 'error' | 'warning' | undefined
}

const stamps = [
  // `gh run view --log` puts the job and the step before the time.
  /[^:]{1,200} \ufeff?\d{4}-\d\d-\d\dT[\d:]{8}\.\d{7}Z(?: |$)/,
  // GitLab adds the stream after it.
  /\ufeff?\[?\d{4}-\d\d-\d\d[T ][\d:.]+(?:Z|[+-][\d:]+)?\]?(?: [0-9a-f]{2}[OE](?:[ +]|$)| |$)/,
  // TeamCity
  /\[\d\d:\d\d:\d\d\][ WEFi]?:\s*(?:\[[^\]]+\] )?/,
  /\[?\d\d:\d\d:\d\d(?:\.\d+)?\]?(?: |$)/,
  // Docker
  /#\d+ \d+\.\d+(?: |$)/,
  // Woodpecker and Drone
  /\[[\w .-]+:L?\d+(?::\d+s)?\](?: |$)/,
]
export const stamp = new RegExp(`^(?:${stamps.map(({ source }) => source).join('|')}){1,3}`)

/** GitHub's and Azure's marks, and Kotlin's. */
const mark =
  /^(?:##\[(error|warning)\]|::(error|warning) ?::|##vso\[task\.logissue [^\]]*type=(\w+)[^\]]*\]|([ew]): ) ?/

/** As Nix (`name>`), Compose (`name |`), Turborepo, pnpm, Lerna, concurrently and MSBuild (`2>`) put it. */
const taskLabel =
  /^(?:(?:[\w.+-]+>|\s+>|[a-z][\w.-]* +\||[\w@/-]+(?::[a-z][\w-]*)+:|@[\w.-]+\/[\w.-]+:|[\w./@-]+ [a-z][\w:-]*:|\[(?!warn|info|debug)[\w @:/.-]+\]:?)(?: |$)|\s*\d+(?::\d+)?>)/i

export function partsOf(text: string): Parts {
  const unstamped = text.replace(stamp, '')
  const marked = mark.exec(unstamped)
  const plain = unstamped.slice(marked?.[0].length)
  const label = taskLabel.exec(plain)?.[0]
  const severity = marked ? (marked.slice(1).join('').startsWith('w') ? 'warning' : 'error') : undefined
  return { plain, label: label?.trim(), bare: plain.slice(label?.length), severity }
}

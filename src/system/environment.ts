export type Env = Readonly<Record<string, string | undefined>>

/** Of git's and rad's variables, only those that say who the person is, or where their settings and keys are. */
const kept =
  /^(GIT_(CONFIG_\w+|(AUTHOR|COMMITTER)_(NAME|EMAIL)|SSH\w*|ASKPASS|EXEC_PATH|(SSL|PROXY|LFS)_\w+)|RAD_(HOME|SOCKET))$/i
const dropped = /^(GIT_\w+|RAD_\w+|RUST_(LOG|BACKTRACE)|CLICOLOR_FORCE|FORCE_COLOR|COLUMNS|LINES|POSIXLY_CORRECT)$/i

const pinned: Env = {
  LANGUAGE: 'en',
  LC_MESSAGES: 'C',
  NO_COLOR: '1',
  PAGER: 'cat',
  GIT_PAGER: 'cat',
  GIT_EDITOR: 'true',
  GIT_TERMINAL_PROMPT: '0',
  GIT_OPTIONAL_LOCKS: '0',
}

/** What every child inherits. It has no passphrase: only a child that signs is handed that. */
export function childEnvironment(env: Env): Env {
  const entries = Object.entries(env).filter(([name]) => kept.test(name) || !dropped.test(name))
  // Windows spells it `Path`, and a second spelling would hide ours.
  return { ...Object.fromEntries(entries.map(([name, value]) => [name === 'Path' ? 'PATH' : name, value])), ...pinned }
}

export type Env = Readonly<Record<string, string | undefined>>

/** Of git's and rad's variables, only those that say who the person is, or where their settings and keys are. */
const kept =
  /^(GIT_(CONFIG_\w+|(AUTHOR|COMMITTER)_(NAME|EMAIL)|SSH\w*|ASKPASS|EXEC_PATH|(SSL|PROXY|LFS)_\w+)|RAD_(HOME|SOCKET))$/i
/** The editor's host has `ELECTRON_RUN_AS_NODE`, with which a hook or a test that starts Electron gets Node.js. */
const dropped =
  /^(GIT_\w+|RAD_\w+|ELECTRON_RUN_AS_NODE|RUST_(LOG|BACKTRACE)|CLICOLOR_FORCE|FORCE_COLOR|COLUMNS|LINES|POSIXLY_CORRECT)$/i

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

const credentials = /^(SSH_(AUTH_SOCK|AGENT_PID|ASKPASS\w*)|GIT_ASKPASS|RAD_\w+|VSCODE_\w+|GPG_AGENT_INFO)$/i

/** Takes away, from code under test, the ways to ssh-agent, the node and the editor's own helpers. */
export function withoutCredentials(env: Env): Env {
  return Object.fromEntries(Object.keys(env).flatMap((name) => (credentials.test(name) ? [[name, undefined]] : [])))
}

/** How projects of one kind are usually tested. */
export interface ProjectCommand {
  /** The file that shows the project to be of this kind. */
  file: string
  /** For a worktree that is kept, and still has the last run's downloads and builds. */
  command: string
  /** For a fresh clone on a CI machine. */
  script: string[]
}

const plain = (file: string, command: string) => ({ file, command, script: [command] })

function forNode(has: (file: string) => boolean): ProjectCommand {
  const file = 'package.json'
  const using = (install: string, test: string, fresh = install) => ({
    file,
    command: `${install} && ${test}`,
    script: [fresh, test],
  })
  if (has('pnpm-lock.yaml')) return using('pnpm install --frozen-lockfile', 'pnpm test')
  if (has('yarn.lock')) return using('yarn install', 'yarn test')
  if (has('bun.lock') || has('bun.lockb')) return using('bun install', 'bun run test')
  // `npm ci` would empty node_modules for each run.
  const install = 'npm install --no-audit --no-fund'
  return using(install, 'npm test', has('package-lock.json') ? 'npm ci' : install)
}

function forMake(file: string, text: string): ProjectCommand {
  const target = ['test', 'check'].find((name) => new RegExp(`^(\\S+ +)*${name}( +\\S+)* *:(?!=)`, 'm').test(text))
  return plain(file, target ? `make ${target}` : 'make')
}

export const makefiles = ['GNUmakefile', 'makefile', 'Makefile']

/** The likeliest first. `files` are the names at the project's root, and `makefile` is the text of one of those. */
export function projectCommands(files: readonly string[], makefile = ''): ProjectCommand[] {
  const has = (file: string) => files.includes(file)
  const python = ['pyproject.toml', 'pytest.ini', 'setup.py'].find(has)
  const make = makefiles.find(has)
  return [
    has('Cargo.toml') && plain('Cargo.toml', `cargo test --workspace${has('Cargo.lock') ? ' --locked' : ''}`),
    has('package.json') && forNode(has),
    has('go.mod') && plain('go.mod', 'go test ./...'),
    python && plain(python, has('uv.lock') ? 'uv run pytest' : 'python3 -m pytest'),
    has('pom.xml') && plain('pom.xml', 'mvn --batch-mode verify'),
    has('gradlew') && plain('gradlew', './gradlew check'),
    make && forMake(make, makefile),
  ].flatMap((found) => (found ? [found] : []))
}

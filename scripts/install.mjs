// Runs before every npm script, on whichever Node.js the machine has, so it imports nothing of ours.
// It is a script of its own because a shell remembers the first `node` it ran, and would miss the one installed here.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'

const stamp = 'node_modules/.installed-lockfile'
const wanted = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex')

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  console.log('Installing npm packages…')
  // Through a shell, since on Windows npm is a batch file.
  const { status } = spawnSync('npm ci --include=dev --loglevel=error', { shell: true, stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
  writeFileSync(stamp, wanted)
}

import { renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Sandbox } from './sandbox.ts'
import { radicleProgram } from './toolchain/programs.ts'

/** The real rad behind a shell script, for faults that it cannot be made to show. The script finds it in `$RAD`. */
export function faultyRad(sandbox: Sandbox) {
  const path = join(sandbox.folder('faulty'), 'rad')
  /** Runs `script` when the arguments start with `prefix`, and the real rad if the script does not exit. */
  const on = (prefix: string, script: string) => {
    const lines = [
      `RAD='${radicleProgram('rad')}'`,
      `case "$*" in '${prefix}'*)`,
      script,
      ';; esac',
      'exec "$RAD" "$@"',
    ]
    writeFileSync(`${path}.new`, `#!/bin/sh\n${lines.join('\n')}\n`, { mode: 0o755 })
    renameSync(`${path}.new`, path)
  }
  const mend = () => {
    on('', ':')
  }
  mend()
  return { path, on, mend }
}

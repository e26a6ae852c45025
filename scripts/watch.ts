import { rmSync } from 'node:fs'
import { relative } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import * as vite from 'vite'
import { hostOptions, pageOptions, writeTabIcons } from './bundles.ts'

// .vscode/tasks.json waits for these two lines, and reads errors in the form that `report` gives them.
const [busyLine, idleLine] = ['Building…', 'Watching for changes.']
const building = new Set(['host', 'page'])

interface BuildError {
  message: string
  id?: string
  loc?: { file?: string; line: number; column: number }
  errors?: BuildError[]
}

function report(failure: BuildError): void {
  for (const { message, id, loc } of failure.errors ?? [failure]) {
    const [file = 'package.json'] = (loc?.file ?? id)?.split('?') ?? []
    const [summary = ''] = stripVTControlCharacters(message).split('\n')
    console.error(`${relative('.', file)}:${loc?.line ?? 1}:${(loc?.column ?? 0) + 1}: error: ${summary}`)
  }
}

async function watch(part: string, options: vite.InlineConfig, sourcemap: true | 'inline'): Promise<void> {
  const build = { ...options.build, minify: false, sourcemap, watch: {} }
  const watcher = await vite.build({ ...options, logLevel: 'silent', build })
  if (!('on' in watcher)) return
  watcher.on('event', (event) => {
    if (event.code === 'START') {
      if (building.size === 0) console.log(busyLine)
      building.add(part)
    }
    if (event.code === 'ERROR') report(event.error)
    if (['END', 'ERROR'].includes(event.code) && building.delete(part) && building.size === 0) console.log(idleLine)
  })
}

console.log(busyLine)
rmSync('dist', { recursive: true, force: true })
writeTabIcons()
await watch('host', hostOptions, true)
// Inline, since the page's content security policy would not let a map be fetched.
await watch('page', pageOptions, 'inline')

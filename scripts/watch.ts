import { rmSync } from 'node:fs'
import { relative } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import * as esbuild from 'esbuild'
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

function begin(part: string): void {
  if (building.size === 0) console.log(busyLine)
  building.add(part)
}

function end(part: string): void {
  if (building.delete(part) && building.size === 0) console.log(idleLine)
}

async function watchHost(): Promise<void> {
  const reporter: esbuild.Plugin = {
    name: 'reporter',
    setup(build) {
      build.onStart(() => {
        begin('host')
      })
      build.onEnd(({ errors }) => {
        for (const { text, location } of errors) report({ message: text, ...(location && { loc: location }) })
        end('host')
      })
    },
  }
  const plugins = [...hostOptions.plugins, reporter]
  const context = await esbuild.context({ ...hostOptions, plugins, minify: false, sourcemap: true, logLevel: 'silent' })
  await context.watch()
}

async function watchPage(): Promise<void> {
  // Inline, since the page's content security policy would not let a map be fetched.
  const build = { ...pageOptions.build, minify: false, sourcemap: 'inline' as const, watch: {} }
  const watcher = await vite.build({ ...pageOptions, logLevel: 'silent', build })
  if (!('on' in watcher)) return
  watcher.on('event', (event) => {
    if (event.code === 'START') begin('page')
    if (event.code === 'ERROR') report(event.error)
    if (['END', 'ERROR'].includes(event.code)) end('page')
  })
}

console.log(busyLine)
rmSync('dist', { recursive: true, force: true })
writeTabIcons()
await watchHost()
await watchPage()

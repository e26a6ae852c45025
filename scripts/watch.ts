import { rmSync } from 'node:fs'
import { relative } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import * as esbuild from 'esbuild'
import * as vite from 'vite'
import { hostOptions, pageOptions, writeTabIcons } from './bundles.ts'

// .vscode/tasks.json waits for these two lines, and reads errors in the form that `report` gives them.
const [busyLine, idleLine] = ['Building…', 'Watching for changes.']
const building = new Set(['host', 'page'])

function started(part: string): void {
  if (building.size === 0) console.log(busyLine)
  building.add(part)
}

function ended(part: string): void {
  if (building.delete(part) && building.size === 0) console.log(idleLine)
}

function report(message: string, file = 'package.json', line = 1, column = 0): void {
  console.error(`${file}:${line}:${column + 1}: error: ${message}`)
}

interface PageError {
  message: string
  id?: string
  loc?: { file?: string; line: number; column: number }
  errors?: PageError[]
}

function reportPageErrors(failure: PageError): void {
  for (const { message, id, loc } of failure.errors ?? [failure]) {
    const [file] = (loc?.file ?? id)?.split('?') ?? []
    const [summary = ''] = stripVTControlCharacters(message).split('\n')
    report(summary, file && relative('.', file), loc?.line, loc?.column)
  }
}

const progress: esbuild.Plugin = {
  name: 'progress',
  setup(build) {
    build.onStart(() => {
      started('host')
    })
    build.onEnd(({ errors }) => {
      for (const { text, location } of errors) report(text, location?.file, location?.line, location?.column)
      ended('host')
    })
  },
}

console.log(busyLine)
rmSync('dist', { recursive: true, force: true })
writeTabIcons()
const readable = { minify: false, sourcemap: true }
const plugins = [...hostOptions.plugins, progress]
await (await esbuild.context({ ...hostOptions, ...readable, plugins, logLevel: 'silent' })).watch()

// Inline, since the page's content security policy would not let a map be fetched.
const build = { ...pageOptions.build, minify: false, sourcemap: 'inline' as const, watch: {} }
const page = await vite.build({ ...pageOptions, logLevel: 'silent', build })
if ('on' in page) {
  page.on('event', (event) => {
    if (event.code === 'START') started('page')
    if (event.code === 'ERROR') reportPageErrors(event.error)
    if (event.code === 'END' || event.code === 'ERROR') ended('page')
  })
}

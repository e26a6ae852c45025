// An ESLint rule. The published ones pass over type-only imports, which tangle a design as much as any other.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, relative, resolve } from 'node:path'
import ts from 'typescript'

const known = new Map()

function fileOf(from, specifier) {
  const path = resolve(dirname(from), specifier)
  return specifier.startsWith('.') ? [`${path}.ts`, path].find((file) => existsSync(file)) : undefined
}

function importsOf(file) {
  const stamp = statSync(file).mtimeMs
  if (known.get(file)?.stamp !== stamp) {
    const { importedFiles } = ts.preProcessFile(/\.(ts|vue)$/.test(file) ? readFileSync(file, 'utf8') : '')
    known.set(file, { stamp, files: importedFiles.flatMap(({ fileName }) => fileOf(file, fileName) ?? []) })
  }
  return known.get(file).files
}

function route(from, to, seen) {
  if (from === to) return [to]
  if (seen.has(from)) return undefined
  seen.add(from)
  for (const next of importsOf(from)) {
    const rest = route(next, to, seen)
    if (rest) return [from, ...rest]
  }
  return undefined
}

export const noImportCycle = {
  meta: { type: 'problem' },
  create(context) {
    const check = ({ source }) => {
      const file = typeof source?.value === 'string' && fileOf(context.filename, source.value)
      const cycle = file && route(file, context.filename, new Set())
      if (!cycle) return
      const names = cycle.map((step) => relative(context.cwd, step)).join(' → ')
      context.report({ node: source, message: `This import closes a cycle: ${names}.` })
    }
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check }
  },
}

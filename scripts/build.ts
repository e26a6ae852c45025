import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import vue from '@vitejs/plugin-vue'
import * as esbuild from 'esbuild'
import * as vite from 'vite'

const loadedOnDemand: esbuild.Plugin = {
  name: 'loaded-on-demand',
  setup(build) {
    build.onResolve({ filter: /^\.\/html-text$/ }, () => ({ path: './html-text.cjs', external: true }))
  },
}

async function buildHost(): Promise<string[]> {
  const { metafile } = await esbuild.build({
    entryPoints: { extension: 'src/extension.ts', 'html-text': 'src/logs/html-text.ts' },
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    supported: { 'dynamic-import': false },
    plugins: [loadedOnDemand],
    bundle: true,
    minify: true,
    metafile: true,
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    // Node's entry points of these two cannot be tree-shaken, and loading the bundle blocks the host.
    alias: Object.fromEntries(
      ['reactivity', 'shared'].map((name) => [
        `@vue/${name}`,
        `./node_modules/@vue/${name}/dist/${name}.esm-bundler.js`,
      ]),
    ),
    external: ['vscode'],
    define: { 'process.env.NODE_ENV': '"production"' },
  })
  return Object.keys(metafile.inputs)
}

async function buildPage(): Promise<string[]> {
  const built = await vite.build({
    configFile: false,
    base: './',
    logLevel: 'warn',
    plugins: [
      vue({
        features: { optionsAPI: false },
        template: { compilerOptions: { isCustomElement: (tag) => tag.startsWith('vscode-') } },
      }),
    ],
    build: {
      outDir: 'dist/page',
      target: 'chrome128',
      cssCodeSplit: false,
      modulePreload: false,
      rolldownOptions: {
        input: { page: 'webviews/main.ts' },
        output: {
          entryFileNames: '[name].js',
          chunkFileNames: '[name].js',
          assetFileNames: ({ names }) => (names[0]?.endsWith('.css') ? 'page.css' : '[name][extname]'),
        },
      },
    },
  })
  const outputs = 'output' in built ? built.output : []
  return outputs.flatMap((output) => ('moduleIds' in output ? output.moduleIds : []))
}

/** A tab's icon must be a file, and cannot take a theme's colour. These read on light and dark alike. */
function writeTabIcons(): void {
  const [green, gray, purple, red] = ['#3f9c4a', '#858585', '#a070d0', '#e0524b']
  const icons = {
    'git-pull-request': green,
    'git-pull-request-draft': gray,
    'git-merge': purple,
    'git-pull-request-closed': red,
    issues: green,
    pass: purple,
    'circle-slash': gray,
  }
  mkdirSync('dist/icons')
  for (const [name, color] of Object.entries(icons)) {
    const svg = readFileSync(`node_modules/@vscode/codicons/src/icons/${name}.svg`, 'utf8')
    writeFileSync(`dist/icons/${name}.svg`, svg.replaceAll('currentColor', color))
  }
}

/** The bundles hold other people's code, whose licences must go with it. */
function writeLicences(modules: readonly string[]): void {
  const packages = new Set(modules.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []))
  const notices = [...packages]
    .filter((folder) => existsSync(folder))
    .map((folder) => {
      const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as {
        name: string
        license?: string
      }
      const texts = readdirSync(folder)
        .filter((file) => /licen[cs]e/i.test(file))
        .map((file) => readFileSync(join(folder, file), 'utf8'))
      return [`${name} (${license ?? 'see below'})`, ...texts].join('\n\n')
    })
  writeFileSync('dist/third-party-licences.txt', [...new Set(notices)].sort().join(`\n\n${'-'.repeat(80)}\n\n`))
}

rmSync('dist', { recursive: true, force: true })
const modules = await Promise.all([buildHost(), buildPage()])
writeTabIcons()
writeLicences([...modules.flat(), 'node_modules/@vscode/codicons'])

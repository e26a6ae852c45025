import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename } from 'node:path'
import vue from '@vitejs/plugin-vue'
import type * as esbuild from 'esbuild'
import type * as vite from 'vite'

/** Each `*.lazy.ts` is a bundle of its own, so that its libraries do not slow the start. */
const loadedOnDemand: esbuild.Plugin = {
  name: 'loaded-on-demand',
  setup(build) {
    build.onResolve({ filter: /\.lazy$/ }, ({ path }) => ({ path: `./${basename(path)}.cjs`, external: true }))
  },
}

/** Left alone, esbuild requires a module again for each file that imports it, and copies all of `vscode` each time. */
const requiredOnce: esbuild.Plugin = {
  name: 'required-once',
  setup(build) {
    build.onResolve({ filter: /^(vscode$|node:)/ }, ({ path, namespace, importer }) =>
      namespace === 'shared' || importer.includes('node_modules') ? undefined : { path, namespace: 'shared' },
    )
    build.onLoad({ filter: /./, namespace: 'shared' }, ({ path }) => ({ contents: `export * from '${path}'` }))
  },
}

const lazyFiles = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.lazy.ts'))

export const hostOptions = {
  entryPoints: {
    extension: 'src/extension.ts',
    ...Object.fromEntries(lazyFiles.map((file) => [basename(file, '.ts'), `src/${file}`])),
  },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  supported: { 'dynamic-import': false },
  plugins: [loadedOnDemand, requiredOnce],
  bundle: true,
  minify: true,
  metafile: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // Node's entry points of these two cannot be tree-shaken, and loading the bundle blocks the host.
  alias: Object.fromEntries(
    ['reactivity', 'shared'].map((name) => [`@vue/${name}`, `./node_modules/@vue/${name}/dist/${name}.esm-bundler.js`]),
  ),
  external: ['vscode'],
  define: { 'process.env.NODE_ENV': '"production"' },
} satisfies esbuild.BuildOptions

export const pageOptions = {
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
      // The page imports rules that import it, but compares no text itself.
      treeshake: { moduleSideEffects: [{ test: /node_modules[\\/]diff[\\/]/, sideEffects: false }] },
      output: {
        entryFileNames: '[name].js',
        chunkFileNames: '[name].js',
        assetFileNames: ({ names }) => (names[0]?.endsWith('.css') ? 'page.css' : '[name][extname]'),
      },
    },
  },
} satisfies vite.InlineConfig

/** A tab's icon must be a file, and cannot take a theme's colour. These read on light and dark alike. */
export function writeTabIcons(): void {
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
  mkdirSync('dist/icons', { recursive: true })
  for (const [name, color] of Object.entries(icons)) {
    const svg = readFileSync(`node_modules/@vscode/codicons/src/icons/${name}.svg`, 'utf8')
    writeFileSync(`dist/icons/${name}.svg`, svg.replaceAll('currentColor', color))
  }
}

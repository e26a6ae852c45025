import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import vue from '@vitejs/plugin-vue'
import type * as esbuild from 'esbuild'
import type * as vite from 'vite'

/** The parts with large libraries. Each is reached only by `import()`, and is a file of its own. */
const lazyBundles = new Map(
  readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter((file) => ['reading.lazy.ts', 'comment-html.lazy.ts', 'yaml-files.lazy.ts'].includes(basename(file)))
    .map((file) => [basename(file, '.ts'), join('src', file)]),
)

/** esbuild splits only ES modules, which VS Code 1.96 cannot load as an extension. */
const leaveOutLazy: esbuild.Plugin = {
  name: 'leave-out-lazy',
  setup(build) {
    build.onResolve({ filter: /\.lazy$/ }, ({ path, kind }) =>
      kind === 'dynamic-import' && lazyBundles.has(basename(path))
        ? { path: `./${basename(path)}.cjs`, external: true }
        : undefined,
    )
  },
}

export const hostOptions = {
  entryPoints: { extension: 'src/extension.ts', ...Object.fromEntries(lazyBundles) },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  minify: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  supported: { 'dynamic-import': false },
  external: ['vscode'],
  define: { 'process.env.NODE_ENV': '"production"' },
  // Node's entry points of these two cannot be tree-shaken, and loading the bundle blocks the host.
  alias: Object.fromEntries(
    ['reactivity', 'shared'].map((name) => [
      `@vue/${name}`,
      resolve(`node_modules/@vue/${name}/dist/${name}.esm-bundler.js`),
    ]),
  ),
  plugins: [leaveOutLazy],
  logLevel: 'warning',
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

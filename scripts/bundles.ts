import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import vue from '@vitejs/plugin-vue'
import type * as vite from 'vite'

/** What is reached only by `import()`, by custom a `*.lazy.ts`, becomes a file of its own and does not slow the start. */
export const hostOptions = {
  configFile: false,
  logLevel: 'warn',
  define: { 'process.env.NODE_ENV': '"production"' },
  resolve: {
    // Node's entry points of these two cannot be tree-shaken, and loading the bundle blocks the host.
    alias: Object.fromEntries(
      ['reactivity', 'shared'].map((name) => [
        `@vue/${name}`,
        resolve(`node_modules/@vue/${name}/dist/${name}.esm-bundler.js`),
      ]),
    ),
  },
  ssr: { noExternal: true },
  build: {
    ssr: true,
    outDir: 'dist',
    emptyOutDir: false,
    minify: true,
    target: 'node20',
    rolldownOptions: {
      input: { extension: 'src/extension.ts' },
      external: ['vscode'],
      // The later files take what they share from the first, so there is one of each class.
      preserveEntrySignatures: 'allow-extension',
      output: { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name].cjs', dynamicImportInCjs: false },
    },
  },
} satisfies vite.InlineConfig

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

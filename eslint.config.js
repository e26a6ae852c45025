import { readdirSync } from 'node:fs'
import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'
import { noImportCycle } from './scripts/no-import-cycle.js'

/** From the top. Each folder of src/ imports only from those after it. */
const layers = 'features editor app writing state saved compare radicle drop logs git system protocol model'.split(' ')

const e2e = { regex: '/e2e/', message: 'What tests, scripts and the benchmark share belongs in sandbox/.' }
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns: [e2e, ...patterns] }] })

function layerPatterns(layer) {
  const index = layers.indexOf(layer)
  const above = ['extension', ...layers.slice(0, index)].join('|')
  const patterns = [
    { regex: `^(\\.\\./)+(${above})(/|$)`, message: `${layer}/ imports only from the layers beneath it.` },
  ]
  if (index > layers.indexOf('editor'))
    patterns.push({ regex: '^vscode$', message: 'Nothing below editor/ knows VS Code.' })
  if (index >= layers.indexOf('protocol')) patterns.push({ regex: '^node:', message: 'The page shares this code.' })
  return patterns
}

/** One entry for each depth of folder, since `../review` means another place in each. */
function featureRules(feature, _, features) {
  const others = features.filter((other) => other !== feature).join('|')
  return [0, 1, 2].map((depth) => ({
    files: [`src/features/${feature}/${'*/'.repeat(depth)}*.ts`],
    rules: forbid(...layerPatterns('features'), {
      regex: `(^(\\.\\./){${depth + 1}}|/features/)(${others})(/|$)`,
      message: 'No feature imports another. What they share belongs in editor/ or app/.',
    }),
  }))
}

export default defineConfig(
  globalIgnores(['dist', 'test-results', '.vscode-test']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'webviews/**/*.{ts,vue}', '{sandbox,scripts}/**/*.ts'],
    ignores: ['scripts/screenshots.ts', 'sandbox/driver/**'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, extraFileExtensions: ['.vue'] } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/no-meaningless-void-operator': 'off',
    },
  },
  {
    files: ['{test,e2e,bench}/**/*.ts', '*.ts', 'scripts/screenshots.ts', 'sandbox/driver/**/*.ts'],
    extends: [ts.configs.recommended],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['webviews/**/*.vue'],
    extends: [vue.configs['flat/essential']],
    languageOptions: { parserOptions: { parser: ts.parser }, globals: globals.browser },
    rules: { 'vue/no-v-html': 'error' },
  },
  {
    files: ['**/*.{ts,vue}'],
    plugins: { local: { rules: { 'no-import-cycle': noImportCycle } } },
    rules: { 'local/no-import-cycle': 'error', ...forbid() },
  },
  ...layers.map((layer) => ({ files: [`src/${layer}/**/*.ts`], rules: forbid(...layerPatterns(layer)) })),
  ...readdirSync(`${import.meta.dirname}/src/features`).flatMap(featureRules),
  {
    files: ['sandbox/**/*.ts'],
    rules: forbid({ regex: '/scripts/', message: 'The scripts use the sandbox, and not the other way round.' }),
  },
  {
    files: ['webviews/**/*.{ts,vue}'],
    rules: forbid({
      regex: '^vscode$|/src/(?!model/|protocol/)',
      message: 'The page imports only model/ and protocol/.',
    }),
  },
)

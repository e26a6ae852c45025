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

function layerRules(layer, index) {
  const above = ['extension', ...layers.slice(0, index)].join('|')
  const patterns = [
    { regex: `^(\\.\\./)+(${above})(/|$)`, message: `${layer}/ imports only from the layers beneath it.` },
  ]
  if (index > layers.indexOf('editor'))
    patterns.push({ regex: '^vscode$', message: 'Nothing below editor/ knows VS Code.' })
  if (index >= layers.indexOf('protocol')) patterns.push({ regex: '^node:', message: 'The page shares this code.' })
  return { files: [`src/${layer}/**/*.ts`], rules: forbid(...patterns) }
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
  ...layers.map(layerRules),
  {
    files: ['webviews/**/*.{ts,vue}'],
    rules: forbid({
      regex: '^vscode$|/src/(?!model/|protocol/)',
      message: 'The page imports only model/ and protocol/.',
    }),
  },
)

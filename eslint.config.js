import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'

const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] })
const vscode = { regex: '^vscode$|/features/', message: 'Only features/ and extension.ts know the editor.' }
const drop = { regex: '/drop/', message: 'Nothing depends on the drop feature.' }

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
  { files: ['src/**/*.ts'], ignores: ['src/features/**', 'src/extension.ts'], rules: forbid(vscode) },
  { files: ['src/features/**/*.ts'], rules: forbid(drop) },
  {
    files: ['src/{model,protocol}/**/*.ts'],
    rules: forbid(vscode, { regex: '^node:|/(git|process|radicle|state)/', message: 'The page shares this code.' }),
  },
  {
    files: ['webviews/**/*.{ts,vue}'],
    rules: forbid({
      regex: '^vscode$|/src/(?!model/|protocol/)',
      message: 'The page imports only model/ and protocol/.',
    }),
  },
)

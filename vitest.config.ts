import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vitest/config'

const unit = 'test/**/*.unit.test.ts'

export default defineConfig({
  plugins: [vue({ template: { compilerOptions: { isCustomElement: (tag) => tag.startsWith('vscode-') } } })],
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
    setupFiles: ['test/support/seed.ts'],
    projects: [
      { extends: true, test: { name: 'unit', include: [unit] } },
      {
        extends: true,
        test: {
          name: 'rad',
          include: ['test/**/*.test.ts'],
          exclude: [unit],
          globalSetup: 'test/support/build-programs.ts',
        },
      },
    ],
  },
})

import { globSync, readFileSync } from 'node:fs'
import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vitest/config'

const [all, unit] = ['test/**/*.test.ts', 'test/**/*.unit.test.ts']
const globalSetup = 'test/support/build-programs.ts'

/** These change modules or globals. The other tests share a process, and so import the app only once. */
const isolated = globSync(all).filter((file) => /@vitest-environment|\bvi\.\w+\(/.test(readFileSync(file, 'utf8')))

export default defineConfig({
  plugins: [vue({ template: { compilerOptions: { isCustomElement: (tag) => tag.startsWith('vscode-') } } })],
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // One more than a small machine's cores, since a test often waits for a node or a poll.
    maxWorkers: 3,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
    setupFiles: ['test/support/seed.ts'],
    projects: [
      { extends: true, test: { name: 'unit', include: [unit], exclude: isolated, isolate: false } },
      { extends: true, test: { name: 'unit-isolated', include: isolated.filter((file) => file.includes('.unit.')) } },
      {
        extends: true,
        test: { name: 'rad', include: [all], exclude: [unit, ...isolated], isolate: false, globalSetup },
      },
      { extends: true, test: { name: 'rad-isolated', include: isolated, exclude: [unit], globalSetup } },
    ],
  },
})

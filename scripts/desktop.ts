import { spawnSync } from 'node:child_process'
import { downloadAndUnzipVSCode } from '@vscode/test-electron'

const env = { ...process.env, DESKTOP_VSCODE: await downloadAndUnzipVSCode('stable') }
process.exitCode = spawnSync('playwright', ['test', ...process.argv.slice(2)], { env, stdio: 'inherit' }).status ?? 1

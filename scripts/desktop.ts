import { spawnSync } from 'node:child_process'
import { downloadAndUnzipVSCode } from '@vscode/test-electron'
import { commandLine } from '../sandbox/toolchain/command-line.ts'

const env = { ...process.env, DESKTOP_VSCODE: await downloadAndUnzipVSCode('stable') }
const { file, args, shell } = commandLine('npx', ['playwright', 'test', ...process.argv.slice(2)])
process.exitCode = spawnSync(file, args, { env, shell, stdio: 'inherit' }).status ?? 1

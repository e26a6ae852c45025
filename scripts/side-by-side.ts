import { spawn } from 'node:child_process'
import { once } from 'node:events'

// Runs its arguments as commands, all at once, and fails if one does. The first prints as it goes, the others as they end.

async function passes(command: string, index: number): Promise<boolean> {
  const child = spawn(command, { shell: true, stdio: index === 0 ? 'inherit' : ['ignore', 'pipe', 'pipe'] })
  const output: Buffer[] = []
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk: Buffer) => output.push(chunk))
  const [code] = (await once(child, 'close')) as [number | null]
  process.stdout.write(Buffer.concat(output))
  return code === 0
}

const commands = process.argv.slice(2)
const results = await Promise.all(commands.map(passes))
for (const command of commands.filter((_, index) => !results[index])) {
  console.error(`\`${command}\` failed. See above for why.`)
  process.exitCode = 1
}

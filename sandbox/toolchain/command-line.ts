/** On Windows these are batch files, which Node.js starts only through a shell. */
const batchFiles = ['npm', 'npx']

/** What to hand to `spawn` so that a program starts on this system. */
export function commandLine(file: string, args: readonly string[], platform: string = process.platform) {
  if (platform !== 'win32' || !batchFiles.includes(file)) return { file, args, shell: false }
  const quoted = args.map((arg) => `"${arg.replaceAll('"', '""')}"`)
  return { file: [`${file}.cmd`, ...quoted].join(' '), args: [], shell: true }
}

export default async function setup() {
  if (!process.env.DESKTOP_VSCODE) await import('../scripts/prepare.ts')
}

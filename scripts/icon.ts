import { readFileSync } from 'node:fs'
import { installBrowser, launchBrowser } from '../sandbox/toolchain/browser.ts'

// Draws media/icon.png from the activity bar's icon.
await installBrowser()
const browser = await launchBrowser()
const page = await browser.newPage({ viewport: { width: 256, height: 256 } })
const style = 'margin:0;padding:32px;height:192px;border-radius:48px;background:#1d2b3a;color:#7fe0a0'
await page.setContent(
  `<body style="margin:0"><div style="${style}">${readFileSync('media/activity-bar.svg', 'utf8')}</div></body>`,
)
await page.screenshot({ path: 'media/icon.png', omitBackground: true })
await browser.close()

import { existsSync } from 'node:fs'
import { chromium } from '@playwright/test'
import { runStep } from './cache.ts'
import { onPath } from './programs.ts'

function findBrowser(): string | undefined {
  const system = ['chromium', 'chromium-browser', 'google-chrome'].map((name) => onPath(name))
  return [process.env['CHROMIUM'], ...system, chromium.executablePath()].find((file) => file && existsSync(file))
}

export async function installBrowser(): Promise<void> {
  if (findBrowser()) return
  console.log('Installing Chromium.')
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    await runStep('apt-get', ['update'])
    await runStep('apt-get', ['install', '-y', '--no-install-recommends', 'chromium', 'fonts-noto-color-emoji'])
  } else {
    await runStep('npx', ['playwright', 'install', 'chromium'])
  }
}

export function launchBrowser() {
  const executablePath = findBrowser()
  if (!executablePath) throw new Error('No Chromium was found. Install one, or set CHROMIUM to its path.')
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic']
  // With no screen, the processor would have to imitate a graphics card.
  return chromium.launch({ executablePath, args: [...args, '--disable-gpu', '--disable-gpu-rasterization'] })
}

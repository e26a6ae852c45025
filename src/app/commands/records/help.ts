import type { CommandRecords } from '../record'
import { inView, is } from '../when.ts'

export const helpCommands = {
  troubleshootRadCliInstallation: { title: 'Troubleshoot rad Installation' },
  explainGitRefusal: { title: 'Show Why git Refuses the Folder', when: [is('stage', '== refused')] },
  showExtensionLog: { title: 'Show Log', menus: [{ in: 'view/title', group: '3_log', when: [inView('patches')] }] },
  openWalkthrough: { title: 'Get Started' },
} satisfies CommandRecords

import type { CommandRecords } from '../record'
import { inView, is, rowHas } from '../when.ts'

export const ciCommands = {
  showCiRuns: {
    title: 'Show CI Runs',
    when: [is('hasRepository')],
    menus: [{ in: 'view/item/context', group: '3_review@2', when: [inView('patches'), rowHas('patch')] }],
  },
  openCiLog: {
    title: 'Open CI Log in Browser',
    icon: 'link-external',
    when: [is('hasCi')],
    menus: [{ in: 'view/item/context', group: 'inline@3', when: [inView('ci'), rowHas('log')] }],
  },
  openFailedCiLog: {
    title: 'Open Failed CI Log',
    icon: 'error',
    when: [is('hasFailedCi')],
    menus: [{ in: 'view/item/context', group: 'inline@0', when: [inView('patches'), rowHas('failed')] }],
  },
  openCiLogInEditor: {
    title: 'Open CI Log in Editor',
    icon: 'output',
    when: [is('hasCi')],
    menus: [{ in: 'view/item/context', group: 'inline@2', when: [inView('ci'), rowHas('log')] }],
  },
  trustCiNode: {
    title: 'Trust This CI Node',
    icon: 'workspace-trusted',
    when: [is('hasCi')],
    menus: [{ in: 'view/item/context', group: 'inline@1', when: [inView('ci'), rowHas('untrusted')] }],
  },
  runCiLocally: {
    title: 'Run CI Locally',
    icon: 'play',
    when: [is('hasRepository'), 'isWorkspaceTrusted'],
    menus: [
      { in: 'view/title', group: 'navigation@0', when: [inView('ci'), is('hasRepository')] },
      { in: 'view/item/context', group: 'inline@1', when: [inView('ci'), rowHas('commit')] },
    ],
  },
  openLocalCiLog: {
    title: 'Open Log of Local Run',
    icon: 'output',
    when: false,
  },
  chooseTestRunner: {
    title: 'Choose How to Test…',
    needsTrust: true,
    when: [is('hasRepository'), 'isWorkspaceTrusted'],
    menus: [{ in: 'view/title', group: '1_ci@1', when: [inView('ci'), is('hasRepository')] }],
  },
  setUpCi: {
    title: 'Set Up CI…',
    needsTrust: true,
    when: [is('hasRepository'), 'isWorkspaceTrusted'],
    menus: [{ in: 'view/title', group: '1_ci@2', when: [inView('ci'), is('hasRepository')] }],
  },
  publishCiResult: {
    title: 'Publish Result',
    icon: 'cloud-upload',
    when: [is('hasRepository')],
    menus: [{ in: 'view/item/context', group: 'inline@1', when: [inView('ci'), rowHas('publishable')] }],
  },
  mendCi: { title: 'Make CI Results Arrive', when: false },
} satisfies CommandRecords

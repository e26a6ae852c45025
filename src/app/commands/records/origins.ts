import type { CommandRecords } from '../record'
import { inView, is, rowHas, rowLacks } from '../when.ts'

const onMergedRow = [inView('patches'), rowHas('patch'), rowLacks('open'), rowLacks('draft'), rowLacks('archived')]
const inFile = [is('hasPatches'), 'resourceScheme =~ /^(file|vscode-remote|radicle-file)$/']

export const originsCommands = {
  revertPatch: {
    title: 'Revert…',
    needsTrust: true,
    when: [is('hasPatches'), 'isWorkspaceTrusted'],
    menus: [{ in: 'view/item/context', group: '3_review@8', when: onMergedRow }],
  },
  backportPatch: {
    title: 'Backport…',
    needsTrust: true,
    when: [is('hasPatches'), 'isWorkspaceTrusted'],
    menus: [{ in: 'view/item/context', group: '3_review@9', when: onMergedRow }],
  },
  showPatchForLine: {
    title: 'Show Patch for This Line',
    when: inFile,
    menus: [{ in: 'editor/context', group: 'radicle@4', when: inFile }],
  },
  showPatchesForFile: {
    title: 'Show Open Patches for This File',
    when: [is('hasActivePatches'), 'resourceScheme =~ /^(file|vscode-remote)$/'],
  },
} satisfies CommandRecords

import type { CommandRecords } from '../record'
import { inView, is, rowHas, whileReading } from '../when.ts'

export const patchesCommands = {
  goToPatch: {
    title: 'Go to Patch…',
    icon: 'search',
    when: [is('hasIdentity')],
    menus: [{ in: 'view/title', group: '2_list@1', when: [inView('patches'), is('hasRepository')] }],
  },
  viewPatchDetails: {
    title: 'Open Patch Details',
    icon: 'preview',
    when: [is('hasPatches')],
    menus: [
      { in: 'view/item/context', group: 'inline@3', when: [inView('patches'), rowHas('patch')] },
      { in: 'view/item/context', group: '1_open@1', when: [inView('patches'), rowHas('patch')] },
      { in: 'view/item/context', group: 'inline@2', when: [inView('ci'), rowHas('ofPatch')] },
    ],
  },
  previewPatch: { title: 'Preview Patch', when: false },
  nextPatchInMyTurn: {
    title: 'Go to Next Patch in Your Turn',
    when: [is('hasTurns')],
    key: { after: 't', when: whileReading },
  },
  filterPatches: {
    title: 'Filter Patches…',
    icon: 'filter',
    when: [is('hasPatches')],
    menus: [{ in: 'view/title', group: 'navigation@2', when: [inView('patches'), is('hasRepository')] }],
  },
  clearPatchFilter: {
    title: 'Clear Patch Filter',
    icon: 'filter-filled',
    when: [is('patchesFiltered')],
    menus: [
      {
        in: 'view/title',
        group: 'navigation@2',
        when: [inView('patches'), is('hasRepository'), is('patchesFiltered')],
      },
    ],
  },
  refreshAllPatches: {
    title: 'Refresh All Patch Data',
    icon: 'refresh',
    menus: [{ in: 'view/title', group: 'navigation@3', when: [inView('patches')] }],
  },
  refreshOnePatch: {
    title: 'Refresh Patch Data',
    several: true,
    when: [is('inPatch')],
    menus: [{ in: 'view/item/context', group: '6_refresh', when: [inView('patches'), rowHas('patch')] }],
  },
  collapsePatches: {
    title: 'Collapse All Patches',
    icon: 'collapse-all',
    when: [is('hasPatches'), 'view.radicle.patches.visible'],
    menus: [{ in: 'view/title', group: '2_list@3', when: [inView('patches'), is('hasRepository')] }],
  },
  setPatchAside: {
    title: 'Set Aside',
    several: true,
    icon: 'bell-slash',
    when: false,
    menus: [
      { in: 'view/item/context', group: 'inline@9', when: [inView('patches'), rowHas('turn')] },
      { in: 'view/item/context', group: '1_open@9', when: [inView('patches'), rowHas('turn')] },
    ],
  },
  bringPatchBack: {
    title: 'Bring Back',
    several: true,
    icon: 'bell',
    when: false,
    menus: [
      { in: 'view/item/context', group: 'inline@9', when: [inView('patches'), rowHas('aside')] },
      { in: 'view/item/context', group: '1_open@9', when: [inView('patches'), rowHas('aside')] },
    ],
  },
  sortPatches: {
    title: 'Sort Patches…',
    when: [is('hasPatches')],
    menus: [{ in: 'view/title', group: '2_list@2', when: [inView('patches'), is('hasPatches')] }],
  },
  showFlatList: {
    title: 'Show Patches as a Flat List',
    when: [is('hasPatches'), 'config.radicle.patches.groupByTurn', 'view.radicle.patches.visible'],
    menus: [{ in: 'view/title', group: '2_list@2', when: [inView('patches'), 'config.radicle.patches.groupByTurn'] }],
  },
  groupByTurn: {
    title: 'Group Patches by Turn',
    when: [is('hasPatches'), '!config.radicle.patches.groupByTurn', 'view.radicle.patches.visible'],
    menus: [{ in: 'view/title', group: '2_list@2', when: [inView('patches'), '!config.radicle.patches.groupByTurn'] }],
  },
  showFilesAsTree: {
    title: 'View Files as Tree',
    icon: 'list-tree',
    when: [is('hasPatches'), '!config.radicle.patches.filesAsTree', 'view.radicle.patches.visible'],
    menus: [
      {
        in: 'view/title',
        group: '2_list@2',
        when: [inView('patches'), is('hasPatches'), '!config.radicle.patches.filesAsTree'],
      },
    ],
  },
  showFilesAsList: {
    title: 'View Files as List',
    icon: 'list-flat',
    when: [is('hasPatches'), 'config.radicle.patches.filesAsTree', 'view.radicle.patches.visible'],
    menus: [
      {
        in: 'view/title',
        group: '2_list@2',
        when: [inView('patches'), is('hasPatches'), 'config.radicle.patches.filesAsTree'],
      },
    ],
  },
  revealPatch: { title: 'Reveal Patch in List', when: [is('inPatch')] },
  copyPatchId: {
    title: 'Copy Patch ID',
    several: true,
    icon: 'copy',
    when: [is('inPatch')],
    menus: [{ in: 'view/item/context', group: '5_share@1', when: [inView('patches'), rowHas('patch')] }],
  },
  copyPatchLink: {
    title: 'Copy Patch Link',
    several: true,
    when: [is('inPatch')],
    menus: [{ in: 'view/item/context', group: '5_share@2', when: [inView('patches'), rowHas('patch')] }],
  },
  openPatchInBrowser: {
    title: 'Open Patch in Browser',
    when: [is('inPatch')],
    menus: [{ in: 'view/item/context', group: '5_share@3', when: [inView('patches'), rowHas('patch')] }],
  },
} satisfies CommandRecords

import type { CommandRecords } from '../record'
import { inAnyView, inView, is, not, rowHas } from '../when.ts'

export const networkCommands = {
  sync: {
    title: 'Sync',
    icon: 'sync',
    when: [is('hasRepository')],
    menus: [
      { in: 'view/title', group: '1_sync@1', when: [inView('patches'), is('hasRepository')] },
      { in: 'view/item/context', group: 'inline', when: [inView('patches'), rowHas('repository')] },
      { in: 'view/item/context', group: '1_sync', when: [inView('node'), rowHas('seeded')] },
      { in: 'scm/title', group: 'navigation', when: ['scmProvider == git', is('hasRepository')] },
      { in: 'radicle.sourceControl', group: '1_sync@1', when: [is('hasRepository')] },
    ],
  },
  fetch: {
    title: 'Fetch',
    icon: 'cloud-download',
    when: [is('hasRepository')],
    menus: [
      { in: 'view/title', group: '1_sync@2', when: [inView('patches'), is('hasRepository')] },
      { in: 'view/item/context', group: 'inline', when: [rowHas('missing'), inAnyView] },
      { in: 'radicle.sourceControl', group: '1_sync@2', when: [is('hasRepository')] },
    ],
  },
  announce: {
    title: 'Announce',
    icon: 'cloud-upload',
    when: [is('hasRepository')],
    menus: [
      { in: 'view/title', group: '1_sync@3', when: [inView('patches'), is('hasRepository')] },
      { in: 'radicle.sourceControl', group: '1_sync@3', when: [is('hasRepository')] },
    ],
  },
  clone: {
    title: 'Clone Repository…',
    icon: 'repo-clone',
    when: [is('hasRad')],
    menus: [
      { in: 'view/title', group: 'navigation@2', when: [inView('node')] },
      { in: 'radicle.sourceControl', group: '3_repository@1' },
    ],
  },
  publish: {
    title: 'Publish Repository…',
    when: [is('hasRad'), is('canPublish')],
    menus: [{ in: 'radicle.sourceControl', group: '3_repository@2', when: [is('canPublish')] }],
  },
  startNode: {
    title: 'Start Node',
    icon: 'debug-start',
    when: [is('hasIdentity'), not('nodeRunning')],
    menus: [{ in: 'view/item/context', group: 'inline', when: [inView('node'), rowHas('stopped')] }],
  },
  stopNode: {
    title: 'Stop Node',
    icon: 'debug-stop',
    when: [is('nodeRunning')],
    menus: [{ in: 'view/item/context', group: 'inline', when: [inView('node'), rowHas('running')] }],
  },
  seed: {
    title: 'Seed Repository…',
    icon: 'add',
    when: [is('canSeed')],
    menus: [{ in: 'view/item/context', group: 'inline', when: [inView('node'), rowHas('unseeded')] }],
  },
  unseed: {
    title: 'Stop Seeding Repository',
    when: [is('canUnseed')],
    menus: [{ in: 'view/item/context', group: '2_policy', when: [inView('node'), rowHas('seeded')] }],
  },
  changeScope: {
    title: 'Change Seeding Scope…',
    icon: 'settings',
    when: [is('canUnseed')],
    menus: [{ in: 'view/item/context', group: 'inline', when: [inView('node'), rowHas('seeded')] }],
  },
  follow: {
    title: 'Follow Peer…',
    icon: 'person-add',
    when: [is('hasIdentity')],
    menus: [
      { in: 'view/title', group: 'navigation@1', when: [inView('node')] },
      { in: 'view/item/context', group: '1_peer', when: [inView('node'), rowHas('stranger')] },
    ],
  },
  unfollow: {
    title: 'Unfollow Peer…',
    when: [is('hasFollowed')],
    menus: [{ in: 'view/item/context', group: '1_peer', when: [inView('node'), rowHas('followed')] }],
  },
  block: {
    title: 'Block Peer…',
    when: [is('hasIdentity')],
    menus: [
      { in: 'view/item/context', group: '2_peer', when: [inView('node'), rowHas('stranger', 'followed')] },
      { in: 'view/item/context', group: '7_delete', when: [inView('inbox'), rowHas('sender')] },
    ],
  },
  unblock: {
    title: 'Unblock Peer…',
    when: [is('hasBlocked')],
    menus: [{ in: 'view/item/context', group: '2_peer', when: [inView('node'), rowHas('blocked')] }],
  },
  copyDid: {
    title: 'Copy My DID',
    icon: 'copy',
    when: [is('hasIdentity')],
    menus: [{ in: 'view/item/context', group: 'inline', when: [inView('node'), rowHas('identity')] }],
  },
  createIdentity: { title: 'Create Identity…', when: [is('stage', '== no-profile')] },
  deAuthCurrentIdentity: {
    title: 'De-authenticate',
    when: [is('hasIdentity')],
    menus: [{ in: 'view/item/context', when: [inView('node'), rowHas('identity')] }],
  },
} satisfies CommandRecords

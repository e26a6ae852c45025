import type { CommandRecords } from '../record'
import { canTriage, inAnyView, inView, is, rowHas } from '../when.ts'

export const administrationCommands = {
  allowPeer: {
    title: 'Allow Peer…',
    icon: 'add',
    when: [is('managesPrivate')],
    menus: [
      { in: 'view/item/context', group: 'inline@1', when: [inView('node'), rowHas('audience')] },
      { in: 'view/item/context', group: '3_identity@1', when: [inView('node'), rowHas('audience')] },
    ],
  },
  disallowPeer: {
    title: 'Disallow Peer…',
    icon: 'remove',
    when: [is('managesPrivate')],
    menus: [
      { in: 'view/item/context', group: 'inline@2', when: [inView('node'), rowHas('allowed')] },
      { in: 'view/item/context', group: '3_identity@2', when: [inView('node'), rowHas('allowed')] },
    ],
  },
  makePublic: {
    title: 'Make Repository Public…',
    when: [is('managesPrivate')],
    menus: [{ in: 'view/item/context', group: '3_identity@7', when: [inView('node'), rowHas('private', 'audience')] }],
  },
  editRepository: {
    title: 'Edit Repository Details…',
    icon: 'edit',
    when: [is('isDelegate')],
    menus: [
      { in: 'view/item/context', group: 'inline@1', when: [inView('node'), rowHas('detail')] },
      { in: 'view/item/context', group: '3_identity@3', when: [inView('node'), rowHas('detail')] },
    ],
  },
  addDelegate: {
    title: 'Add Delegate…',
    icon: 'person-add',
    when: [is('isDelegate')],
    menus: [
      { in: 'view/item/context', group: 'inline@1', when: [inView('node'), rowHas('delegates', 'candidate')] },
      { in: 'view/item/context', group: '3_identity@4', when: [inView('node'), rowHas('delegates', 'candidate')] },
    ],
  },
  removeDelegate: {
    title: 'Remove Delegate…',
    icon: 'remove',
    when: [is('hasCoDelegates')],
    menus: [
      { in: 'view/item/context', group: 'inline@2', when: [inView('node'), rowHas('delegate')] },
      { in: 'view/item/context', group: '3_identity@5', when: [inView('node'), rowHas('delegate')] },
    ],
  },
  setThreshold: {
    title: 'Set Threshold…',
    icon: 'law',
    when: [is('hasCoDelegates')],
    menus: [
      { in: 'view/item/context', group: 'inline@2', when: [inView('node'), rowHas('delegates')] },
      { in: 'view/item/context', group: '3_identity@6', when: [inView('node'), rowHas('delegates')] },
    ],
  },
  openIdentityChange: { title: 'Open Identity Change…', when: [is('hasRepository')] },
  acceptIdentityChange: {
    title: 'Accept Identity Change…',
    icon: 'thumbsup',
    when: [is('hasCoDelegates')],
    menus: [
      { in: 'view/item/context', group: 'inline@1', when: [inView('node'), rowHas('vote')] },
      { in: 'view/item/context', group: '1_vote@1', when: [inView('node'), rowHas('vote')] },
      {
        in: 'editor/title',
        group: 'navigation@1',
        when: ['resourceScheme == radicle-identity', is('proposalActions', '=~ /vote/')],
      },
    ],
  },
  rejectIdentityChange: {
    title: 'Reject Identity Change…',
    icon: 'thumbsdown',
    when: [is('hasCoDelegates')],
    menus: [
      { in: 'view/item/context', group: 'inline@2', when: [inView('node'), rowHas('vote')] },
      { in: 'view/item/context', group: '1_vote@2', when: [inView('node'), rowHas('vote')] },
      {
        in: 'editor/title',
        group: 'navigation@2',
        when: ['resourceScheme == radicle-identity', is('proposalActions', '=~ /vote/')],
      },
    ],
  },
  withdrawIdentityChange: {
    title: 'Withdraw Identity Change…',
    icon: 'discard',
    when: [is('hasCoDelegates')],
    menus: [
      { in: 'view/item/context', group: 'inline@3', when: [inView('node'), rowHas('withdraw')] },
      { in: 'view/item/context', group: '1_vote@3', when: [inView('node'), rowHas('withdraw')] },
      {
        in: 'editor/title',
        group: 'navigation@3',
        when: ['resourceScheme == radicle-identity', is('proposalActions', '=~ /withdraw/')],
      },
    ],
  },
  copyCloneCommand: {
    title: 'Copy Clone Command',
    when: [is('hasRepository')],
    menus: [{ in: 'view/item/context', group: '4_copy', when: [inView('node'), rowHas('repository', 'audience')] }],
  },
  copyPeerDid: {
    title: 'Copy DID',
    icon: 'copy',
    when: false,
    menus: [{ in: 'view/item/context', group: '4_copy', when: [inView('node'), rowHas('peer')] }],
  },
  deleteAndBlock: {
    title: 'Delete and Block Author…',
    when: canTriage,
    menus: [{ in: 'view/item/context', group: '7_delete', when: [inAnyView, rowHas('spam')] }],
  },
  restoreDeleted: {
    title: 'Restore Deleted Patches and Issues…',
    shortTitle: 'Restore',
    icon: 'discard',
    when: [is('hasDeleted')],
    menus: [
      { in: 'view/item/context', group: '5_restore', when: [inView('node'), rowHas('repository')] },
      { in: 'view/item/context', group: 'inline@1', when: [inAnyView, rowHas('unlisted')] },
    ],
  },
} satisfies CommandRecords

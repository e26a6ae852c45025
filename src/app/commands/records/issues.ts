import type { CommandRecords } from '../record'
import { inView, is, not, rowHas, rowLacks } from '../when.ts'

export const issuesCommands = {
  viewIssue: { title: 'Go to Issue…', icon: 'search', when: [is('hasIssues')] },
  createIssue: {
    title: 'New Issue…',
    icon: 'add',
    when: [is('hasRepository')],
    menus: [{ in: 'view/title', group: 'navigation@1', when: [inView('issues')] }],
  },
  createIssueFromCode: {
    title: 'New Issue from Selection…',
    when: [is('hasRepository'), 'editorIsOpen', '!activeWebviewPanelId'],
    menus: [
      {
        in: 'editor/context',
        group: 'radicle@2',
        when: [is('hasRepository'), 'editorHasSelection', 'resourceScheme =~ /^(file|vscode-remote|radicle-file)$/'],
      },
    ],
  },
  filterIssues: {
    title: 'Filter Issues…',
    icon: 'filter',
    when: [is('hasIssues')],
    menus: [
      { in: 'view/title', group: 'navigation@2', when: [inView('issues'), not('issuesFiltered')] },
      { in: 'view/title', group: '1_list', when: [inView('issues'), is('issuesFiltered')] },
    ],
  },
  clearIssueFilter: {
    title: 'Clear Issue Filter',
    icon: 'filter-filled',
    when: [is('issuesFiltered')],
    menus: [{ in: 'view/title', group: 'navigation@2', when: [inView('issues'), is('issuesFiltered')] }],
  },
  copyIssueId: {
    title: 'Copy Issue ID',
    several: true,
    when: [is('hasIssues')],
    menus: [{ in: 'view/item/context', group: '5_share@1', when: [inView('issues'), rowHas('issue')] }],
  },
  closeIssueAsSolved: {
    title: 'Close Issue as Solved',
    several: true,
    when: [is('hasIssues')],
    menus: [{ in: 'view/item/context', group: '4_edit@1', when: [inView('issues'), rowHas('status'), rowHas('open')] }],
  },
  closeIssue: {
    title: 'Close Issue',
    several: true,
    when: [is('hasIssues')],
    menus: [{ in: 'view/item/context', group: '4_edit@2', when: [inView('issues'), rowHas('status'), rowHas('open')] }],
  },
  reopenIssue: {
    title: 'Reopen Issue',
    several: true,
    when: [is('hasIssues')],
    menus: [
      { in: 'view/item/context', group: '4_edit@3', when: [inView('issues'), rowHas('status'), rowLacks('open')] },
    ],
  },
  viewDropTopic: {
    title: 'Open Drop Topic',
    icon: 'preview',
    when: [is('hasDrop')],
    menus: [{ in: 'view/item/context', group: 'inline', when: [inView('drop'), rowHas('topic')] }],
  },
  openDropFile: { title: 'Open Changes of a Drop’s File', when: false },
} satisfies CommandRecords

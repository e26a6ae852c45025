import type { When } from './when'

export type Menu =
  | 'comments/comment/context'
  | 'comments/comment/title'
  | 'comments/commentThread/context'
  | 'comments/commentThread/title'
  | 'editor/context'
  | 'editor/title'
  | 'radicle.sourceControl'
  | 'scm/title'
  | 'view/item/context'
  | 'view/title'

/** All that VS Code and the manual are told of a command. `npm run manifest` writes both from these. */
export interface CommandRecord {
  title: string
  shortTitle?: string
  /** The name of a codicon. */
  icon?: string
  enablement?: When
  /** It makes git run the working copy's hooks and filters. */
  needsTrust?: true
  /**
   * It acts on every selected row. Any other command acts on the row that was clicked. Those stay in the menu, since
   * VS Code still counts several rows as selected after they have left the view.
   */
  several?: true
  /** When the palette offers it: always if absent, and never if false. */
  when?: When | false
  menus?: { in: Menu; group?: string; when?: When }[]
  /** `after` is the second key of the chord that all review keys begin with. */
  key?: { after: string; when: When }
}

/** What the review keys begin with. On macOS Ctrl+Option belongs to VoiceOver, so there is a second beginning. */
export const chordStarts = { key: 'alt+q', mac: 'ctrl+alt+q', macSecond: 'ctrl+shift+q' }

export type CommandRecords = Record<string, CommandRecord>

/** The facts that the extension tells VS Code, each under `radicle.`. */
export const contextKeys = [
  'canArchive',
  'canDraft',
  'canMerge',
  'canOpen',
  'canPublish',
  'canRebase',
  'canSeed',
  'canUnseed',
  'canWithdraw',
  'hasActivePatches',
  'hasBlocked',
  'hasCi',
  'hasCoDelegates',
  'hasDeleted',
  'hasDrafts',
  'hasDrop',
  'hasFailedCi',
  'hasFollowed',
  'hasIdentity',
  'hasInbox',
  'hasIssues',
  'hasPatches',
  'hasQueue',
  'hasRad',
  'hasRepository',
  'hasReviewed',
  'hasRevisions',
  'hasTurns',
  'hasUnfinished',
  'hasUnresolved',
  'inPatch',
  'isDelegate',
  'issuesFiltered',
  'managesPrivate',
  'merging',
  'nodeRunning',
  'offDefaultBranch',
  'patchFile',
  'patchVersion',
  'patchesFiltered',
  'proposalActions',
  'queuePaused',
  'reviewPending',
  'stage',
] as const

export type ContextKey = (typeof contextKeys)[number]

/** The words on a row that its menus test for. */
export type RowFlag =
  | 'allLanded'
  | 'allowed'
  | 'archived'
  | 'aside'
  | 'audience'
  | 'blocked'
  | 'candidate'
  | 'changed'
  | 'checkout'
  | 'commit'
  | 'comparable'
  | 'delegate'
  | 'delegates'
  | 'detail'
  | 'draft'
  | 'failed'
  | 'file'
  | 'followed'
  | 'heldBack'
  | 'here'
  | 'identity'
  | 'inbox'
  | 'issue'
  | 'landed'
  | 'log'
  | 'merge'
  | 'missing'
  | 'new'
  | 'notification'
  | 'ofPatch'
  | 'old'
  | 'open'
  | 'patch'
  | 'peer'
  | 'private'
  | 'publishable'
  | 'queueable'
  | 'queued'
  | 'rebase'
  | 'repository'
  | 'revised'
  | 'revisions'
  | 'running'
  | 'seeded'
  | 'sender'
  | 'spam'
  | 'status'
  | 'stopped'
  | 'stranger'
  | 'topic'
  | 'triage'
  | 'turn'
  | 'unlisted'
  | 'unseeded'
  | 'untrusted'
  | 'update'
  | 'vote'
  | 'withdraw'

/** VS Code's "when" clauses, all of which must hold. */
export type When = readonly string[]

/** `comparison` is for a key that is not a plain yes or no, as in `== new`. */
export const is = (key: ContextKey, comparison?: string) => `radicle.${key}${comparison ? ` ${comparison}` : ''}`
export const not = (key: ContextKey) => `!${is(key)}`

/** The row has one of these flags. */
export const rowHas = (...flags: RowFlag[]) =>
  `viewItem =~ /;${flags.length > 1 ? `(${flags.join('|')})` : flags.join()};/`
export const rowLacks = (flag: RowFlag) => `!(${rowHas(flag)})`

export const inView = (view: 'patches' | 'issues' | 'inbox' | 'ci' | 'node' | 'drop') => `view == radicle.${view}`
export const inAnyView = String.raw`view =~ /^radicle\./`
export const inOurThread = 'commentController == radicle'
export const offPage = 'activeWebviewPanelId != radicle.page'

/** A patch is in front with the keyboard in it, or the keyboard is in the Patches view. */
export const whileReading: When = [
  `${is('inPatch')} && !sideBarFocus && !panelFocus && !auxiliaryBarFocus && !terminalFocus && !inQuickOpen || focusedView == radicle.patches`,
]

export const canTriage: When = [
  `${is('isDelegate')} && ${is('hasPatches')} || ${is('isDelegate')} && ${is('hasIssues')}`,
]

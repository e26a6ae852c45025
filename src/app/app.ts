import { shallowReactive } from '@vue/reactivity'
import type { LogProblem } from '../model/ci/log-problem'
import type { LocalResult } from '../model/ci/test-result'
import type { Log } from '../model/log'
import { Attachments } from '../saved/attachments'
import { Drafts } from '../saved/drafts'
import { SavedOperations } from '../saved/operations'
import { removeSnapshots } from '../saved/retired'
import { Viewed } from '../saved/viewed'
import { Installation } from '../state/installation'
import { Workspace } from '../state/workspace'
import { disposeAll } from '../system/reactive'
import { Runner, type Env, type Host } from '../system/runner'
import { Scheduler } from '../system/scheduler'
import { watchUnfinished } from '../writing/operations/recovery'
import { Publisher } from '../writing/publisher'
import { Signer, type Secrets } from '../writing/signer'
import { WriteQueue } from '../writing/write-queue'
import { Settings, type SettingsStore } from './settings'
import { warnOfWrongNodes } from './trusted-nodes'
import type { Ui } from './ui'

/** The product with no editor. */
export interface App {
  ui: Ui
  settings: Settings
  log: Log
  /** Whether the open folders are trusted. Reactive. */
  isTrusted: () => boolean
  /** The folders that are open. */
  folders: () => readonly string[]
  /** Where drafts and all else that is saved go. */
  dataDir: string
  runner: Runner
  scheduler: Scheduler
  installation: Installation
  workspace: Workspace
  drafts: Drafts
  attachments: Attachments
  viewed: Viewed
  signer: Signer
  queue: WriteQueue
  publisher: Publisher
  /** The first errors of each CI log that has been read, by the key of its run. Reactive. */
  firstErrors: Map<string, readonly LogProblem[]>
  /** The revision that the user chose to compare a revision's commits with, by that one's id. Reactive. */
  baselines: Map<string, string>
  /** The results of CI run on this machine, by commit. Reactive. */
  localCi: Map<string, LocalResult>
  dispose(): void
}

/** What an editor, a test or the benchmark gives the app. */
export interface Surroundings {
  ui: Ui
  log: Log
  settings: SettingsStore
  secrets: Secrets
  env: Env
  /** Where drafts and all else that is saved go. */
  dataDir: string
  folders: () => readonly string[]
  host?: Host
  writeTimeoutMs?: number
}

export function createApp(surroundings: Surroundings): App {
  const { ui, log, dataDir, folders, host } = surroundings
  const settings = new Settings(surroundings.settings)
  const scheduler = new Scheduler()
  const runner = new Runner(log, surroundings.env, scheduler, host)
  const paths = () => ({ rad: settings.get('advanced.pathToRadBinary'), home: settings.get('advanced.pathToNodeHome') })
  const installation = new Installation(runner, log, paths, scheduler)
  const workspace = new Workspace({
    ...{ runner, log, scheduler, installation, dataDir, folders },
    ciSettings: () => settings.ci.value,
  })
  void removeSnapshots(dataDir)
  const drafts = new Drafts(dataDir, scheduler)
  const attachments = new Attachments(dataDir)
  const viewed = new Viewed(dataDir, scheduler)
  const signer = new Signer(surroundings.secrets, ui.askPassphrase)
  const operations = new SavedOperations(dataDir)
  const queue = new WriteQueue(signer, { log, scheduler, drafts, attachments, operations }, surroundings.writeTimeoutMs)
  const recovery = watchUnfinished(queue, workspace)
  const wrongNodes = warnOfWrongNodes(settings, ui)
  return {
    ...{ ui, settings, log, folders, dataDir, runner, scheduler, installation, workspace },
    ...{ drafts, attachments, viewed, signer, queue },
    isTrusted: host?.isTrusted ?? (() => true),
    publisher: new Publisher(queue),
    firstErrors: shallowReactive(new Map()),
    baselines: shallowReactive(new Map()),
    localCi: shallowReactive(new Map()),
    dispose() {
      disposeAll([wrongNodes, recovery, workspace, installation, drafts, viewed, runner])
    },
  }
}

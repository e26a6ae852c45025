import { shallowReactive } from '@vue/reactivity'
import type { App, Feature } from '../editor/app'
import type { LocalResult } from '../model/ci/ci'
import { checkoutFeature } from './checkout/checkout-feature'
import { mergeFeature } from './merging/merge-feature'
import { proposalFeature } from './proposing/proposing-feature'
import { ciFeature } from './ci/ci-feature'
import { diffFeature } from './diff/diff-feature'
import { Reader } from '../editor/diffs/patch-tabs'
import { dropFeature } from './drop/drop-feature'
import { draftsFeature } from './editing/drafts-feature'
import { editingFeature } from './editing/editing-feature'
import { identityFeature } from './identity/identity-feature'
import { inboxFeature } from './issues/inbox-feature'
import { issuesFeature } from './issues/issues-feature'
import { spamFeature } from './issues/spam-feature'
import { linksFeature } from './links/links-feature'
import { administrationFeature } from './network/administration-feature'
import { nodeFeature } from './network/node-feature'
import { proposalsFeature } from './network/proposals-feature'
import { repositoriesFeature } from './network/repositories-feature'
import { syncFeature } from './network/sync-feature'
import { pageFeature } from './page/page-feature'
import { Pages } from '../editor/pages/pages'
import { reviewFeature } from './review/review-feature'
import { steppingFeature } from './review/stepping-feature'
import { setupFeature } from './setup/setup-feature'

/** Every feature but the Patches view, which starts before them. */
export function otherFeatures(app: App): Feature[] {
  const localCi = shallowReactive(new Map<string, LocalResult>())
  const pages = new Pages(app, localCi)
  const reader = new Reader(app, () => pages.inFront)

  return [
    setupFeature(app),
    pageFeature(app, pages),
    linksFeature(app, pages, reader),
    diffFeature(app, reader),
    steppingFeature(app, reader),
    editingFeature(app),
    draftsFeature(app, pages),
    reviewFeature(app, pages, reader),
    ciFeature(app, localCi),
    checkoutFeature(app),
    proposalFeature(app, pages),
    mergeFeature(app, pages),
    identityFeature(app),
    syncFeature(app),
    nodeFeature(app),
    repositoriesFeature(app),
    issuesFeature(app, pages),
    inboxFeature(app),
    spamFeature(app),
    administrationFeature(app),
    proposalsFeature(app),
    dropFeature(app),
    { parts: [reader] },
  ]
}

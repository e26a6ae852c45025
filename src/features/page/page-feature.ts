import type { App } from '../../app/app'
import { watchDrafts } from '../../app/tasks/drafts'
import type { Feature } from '../../editor/app'
import type { Pages } from '../../editor/pages/pages'

export function pageFeature(app: App, pages: Pages): Feature {
  return { parts: [pages, watchDrafts(app)] }
}

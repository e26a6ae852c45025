import type { App } from '../../app/app'
import { offerNewRevisions } from '../../app/tasks/checkout'
import type { Feature } from '../../editor/app'

export function checkoutFeature(app: App): Feature {
  return { parts: [offerNewRevisions(app)] }
}

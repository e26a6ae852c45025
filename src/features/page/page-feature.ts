import type { App, Feature } from '../../editor/app'
import { command } from '../../editor/commands'
import { pickCob } from '../../app/pick'
import type { Pages } from '../../editor/pages/pages'

export function pageFeature(app: App, pages: Pages): Feature {
  const subjectOf = async (...picking: Parameters<typeof pickCob>) => {
    const { repository, cob } = await pickCob(...picking)
    return { type: 'cob', ...repository.refOf(cob) } as const
  }
  return {
    parts: [pages],
    commands: {
      viewPatchDetails: command('open the patch', async (target) => {
        pages.open(await subjectOf(app, 'patch', target))
      }),
      previewPatch: command('open the patch', async (target) => {
        pages.preview(await subjectOf(app, 'patch', target))
      }),
    },
  }
}

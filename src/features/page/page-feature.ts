import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { pickCob } from '../../app/pick'
import type { Feature } from '../../editor/app'
import type { Pages } from '../../editor/pages/pages'

export function pageFeature(app: App, pages: Pages): Feature {
  const subjectOf = async (...picking: Parameters<typeof pickCob>) => {
    const { repository, cob } = await pickCob(...picking)
    return { type: 'cob', ...repository.refOf(cob) } as const
  }
  return {
    parts: [pages],
    commands: {
      viewPatchDetails: command('open the patch', async (operand) => {
        pages.open(await subjectOf(app, 'patch', operand))
      }),
      previewPatch: command('open the patch', async (operand) => {
        pages.preview(await subjectOf(app, 'patch', operand))
      }),
    },
  }
}

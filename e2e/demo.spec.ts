import { sampleProject, startCi, startNodes } from '../sandbox/sample.ts'
import { expect, test } from './fixtures.ts'

test('the demo shows CI results before any node runs, and its nodes and broker join the open editor', async ({
  sandbox,
  open,
}) => {
  const sample = await sampleProject(sandbox)
  const editor = await open(sample.maintainer)
  await expect(editor.row('Refuse unknown')).toHaveAccessibleName(/CI passed/)
  await expect(editor.row('Add formatDuration')).toHaveAccessibleName(/CI failed/)

  await startNodes(sample)
  await startCi(sample)
  await expect(editor.row('Run a soak test')).toHaveAccessibleName(/CI running/)
  await expect(editor.row('Add formatDuration')).toHaveAccessibleName(/CI failed/)
})

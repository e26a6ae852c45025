// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { killAfter } from '../../support/cutting'
import { open } from '../../support/host'
import { openBox, patchBehind } from '../../support/merging'
import { openPage } from '../../support/page'

test('the page says what a cut-off merge has done and what is left, and finishes it', async () => {
  const { maintainer, id } = patchBehind()
  const box = await openBox(maintainer)
  const shown = await box.show(id, 'squash')
  await killAfter(box, 'remote-rad', () => box.press(shown))
  const host = await open(maintainer)
  const page = await openPage(host, id)
  await expect.poll(() => document.body.textContent).toContain('Done: move main.')
  expect(document.body.textContent).toContain('Left to do: mark the patch as merged, announce it.')
  await page.click('Finish')
  await expect.poll(() => document.body.textContent).not.toContain('is not finished')
  expect((await host.patch(id)).status).toBe('merged')
})

import { equal } from 'node:assert/strict'
import { Sandbox } from '../sandbox/sandbox.ts'
import { medians, ratio, repeat, table } from './figures.ts'
import { manyPatches, manyReviews, tallStack } from './fixtures.ts'
import { kept } from './kept.ts'
import { quiet } from './window.ts'
import { worker } from './worker.ts'

const parts = [
  {
    part: 'grouping',
    measure: 'Grouping and drawing the rows of 5,000 patches',
    sizes: [500, 5000],
    make: (sandbox, size) => kept(sandbox, `patches${size}`, () => manyPatches(sandbox, size)),
  },
  { part: 'stacks', measure: 'Judging and drawing a stack of 1,000 patches', sizes: [100, 1000], make: tallStack },
  {
    part: 'activity',
    measure: 'The activity of 500 reviews with 10,000 comments',
    sizes: [50, 500],
    make: manyReviews,
  },
]

export async function measureTenfold(sandbox) {
  table('Ten times the items, against a tenth of them')
  for (const { part, measure, sizes, make } of parts) {
    const workers = sizes.map((size) => {
      const own = new Sandbox()
      sandbox.onClose(() => own.close())
      return worker('growth', make(own, size).checkout)
    })
    await quiet()
    const runs = await repeat(3, () => workers.map((run) => run(part)))
    const [small, large] = sizes.map((_, index) => medians(runs.map((run) => run[index])))
    // The activity also has the patch's opening.
    equal(large.size, sizes[1] + Number(part === 'activity'))
    ratio(measure, large.ms, small.ms, 12)
  }
}

import { shallowRef } from '@vue/reactivity'
import { expect, test } from 'vitest'
import { derive } from '../../src/system/reactive'

const settled = () => new Promise(setImmediate)

test('a load that fails takes the old answer away and gives the reason, until a retry works', async () => {
  const key = shallowRef('first')
  let broken = false
  const derived = derive(
    () => key.value,
    async (current) => (broken ? Promise.reject(new Error('No luck')) : current),
  )
  await settled()
  broken = true
  key.value = 'second'
  await settled()
  expect(derived.result.value).toBeUndefined()
  expect(derived.problem.value).toBe('No luck')
  broken = false
  await derived.retry()
  expect(derived.result.value).toBe('second')
  expect(derived.problem.value).toBeUndefined()
})

test('a failure that has been overtaken is dropped', async () => {
  const key = shallowRef('slow')
  const slow = Promise.withResolvers()
  const derived = derive(
    () => key.value,
    async (current) => (current === 'slow' ? slow.promise : current),
  )
  await settled()
  key.value = 'quick'
  await settled()
  slow.reject(new Error('Too late'))
  await settled()
  expect(derived.result.value).toBe('quick')
  expect(derived.problem.value).toBeUndefined()
})

test('a key that is an array is compared item by item', async () => {
  const number = shallowRef(1)
  const loads = []
  derive(
    () => ['sign', [Math.sign(number.value)]],
    async ([, [sign]]) => loads.push(sign),
  )
  for (const next of [2, -1, -2]) {
    await settled()
    number.value = next
  }
  await settled()
  expect(loads).toEqual([1, -1])
})

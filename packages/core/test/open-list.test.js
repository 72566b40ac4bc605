import { expect, test } from 'vitest'
import { OpenList } from '../src/open-list.ts'

test('items are removed once, in any order', () => {
  const open = new OpenList()
  const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((item) => open.add(item))
  expect([a(), a(), open.list().sort()]).toEqual([true, false, ['b', 'c', 'd']])
  expect([d(), c(), open.list()]).toEqual([true, true, ['b']])
  expect([b(), open.list()]).toEqual([true, []])
})

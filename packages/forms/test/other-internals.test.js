// A form works with a version of a library that keeps its schemas in another way.
import { expect, test } from 'vitest'
import { loadChanged } from '../../../test/support/changed-library.js'
import { describeSchema } from '../src/schemas/describe.ts'

/** The kinds in a description, with every part that is described late. */
function listKinds({ kind, getMembers, getItem, branches }) {
  if (kind === 'group')
    return Object.fromEntries(Object.entries(getMembers()).map(([name, each]) => [name, listKinds(each)]))
  return kind === 'list' ? [listKinds(getItem())] : (branches?.map(listKinds) ?? kind)
}

test.each([
  ['no _zod', [[/\b_zod\b/g, '_internals']]],
  ['no def', [[/(?<!\.)\.def\b/g, '.definition']]],
  [
    'another name for the item of a list',
    [
      [/def\.element\b/g, 'def.item'],
      [/^ +element(: element)?,$/gm, 'item: element,'],
    ],
  ],
  [
    'another name for what is optional',
    [
      [/def\.innerType\b/g, 'def.inner'],
      [/\binnerType(: innerType)?,\n/g, 'inner: innerType,\n'],
    ],
  ],
])('Zod with %s is described by its JSON Schema', (_, changes) => {
  const z = loadChanged('zod', changes)
  const description = describeSchema(
    z.object({ age: z.number().optional(), rows: z.array(z.object({ on: z.boolean() })) }),
  )
  const kinds = { age: 'number', rows: [{ on: 'boolean' }] }
  expect([listKinds(description), listKinds(description)]).toEqual([kinds, kinds])
})

test('Valibot has no JSON Schema, so a part that cannot be read is unknown', () => {
  const v = loadChanged('valibot', [
    [/this\.item\b/g, 'this.element'],
    [/\titem,/g, '\telement: item,'],
  ])
  const description = describeSchema(v.object({ age: v.number(), tags: v.array(v.string()) }))
  expect(listKinds(description)).toEqual({ age: 'number', tags: ['unknown'] })
})

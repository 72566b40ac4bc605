// A version of Zod or Valibot whose internals differ gives what its own Standard Schema call gives.
import { describe, expect, test, vi } from 'vitest'
import { z as zod4 } from 'zod'
import { z as zod3 } from 'zod/v3'
import { loadChanged } from '../../../test/support/changed-library.js'
import { callSchema, MAX_ISSUES } from '../src/index.ts'

const buildZod = (z, check) =>
  z.object({
    tags: z.array(z.string().refine(check, 'No.')).max(5000),
    size: z.lazy(() => z.string().transform(Number)),
  })
const buildValibot = (v, check) =>
  v.objectAsync({
    tags: v.arrayAsync(v.pipeAsync(v.string(), v.checkAsync(check, 'No.'))),
    size: v.pipe(v.string(), v.transform(Number)),
  })
const BUILDERS = { zod: buildZod, 'zod/v3': buildZod, valibot: buildValibot }

const VERSIONS = [
  ['zod', 'has no _zod', [[/\b_zod\b/g, '_internals']]],
  ['zod', 'has no run', [[/\b_zod\.run\b/g, '_zod.execute']]],
  ['zod', 'has no constr', [[/\bconstr\b/g, 'maker']]],
  ['zod', 'has no def', [[/(?<!\.)\.def\b/g, '.definition']]],
  [
    'zod',
    'needs more in a payload',
    [
      [/issues: \[\]/g, 'issues: [], notes: []'],
      ['const input = payload.value;', 'payload.notes.push(1); $&'],
    ],
  ],
  [
    'zod',
    'needs more in its context',
    [
      [/ctx = \{ async: (true|false) \}/g, 'ctx = { async: $1, seen: [] }'],
      ['const abortEarly = ctx?.abortEarly;', 'ctx.seen.push(1); $&'],
    ],
  ],
  [
    'zod',
    'keeps the result beside the input',
    [
      ['{ value: r.value }', '{ value: r.output }'],
      [/const (toStandardResult) = /g, 'const $1 = (r, ctx) => convert({ ...r, output: [r.value] }, ctx), convert = '],
    ],
  ],
  [
    'zod',
    'has another name for a refinement',
    [
      [/check: "custom"/g, 'check: "refinement"'],
      [/def\.transform\b/g, 'def.convert'],
      [/transform: fn\b/g, 'convert: fn'],
    ],
  ],
  [
    'zod',
    'gives a check a second argument',
    [
      ['ch._zod.check(payload)', 'ch._zod.check(payload, def)'],
      [/_zod\.check = \(payload\) => \{/g, '_zod.check = (payload, { type }) => {'],
    ],
  ],
  ['zod', 'has to be told that it may wait', [['ctx?.async === false', '!ctx?.async']]],
  ['zod/v3', 'has no _parse', [[/\b_parse\b/g, '_run']]],
  [
    'zod/v3',
    'keeps a shape as an object',
    [
      [/_def\.shape\(\)/g, '_def.shape'],
      [/shape: \(\) => shape,/g, 'shape,'],
    ],
  ],
  ['zod/v3', 'has no common', [[/\bcommon\b/g, 'shared']]],
  ['zod/v3', 'has another word for valid', [[/"valid"/g, '"ok"']]],
  [
    'zod/v3',
    'keeps its issues elsewhere',
    [
      [/common\.issues/g, 'common.found'],
      [/issues: \[\]/g, 'found: []'],
    ],
  ],
  [
    'zod/v3',
    'has another flag for waiting',
    [
      [/common\.async/g, 'common.waits'],
      [/\basync: /g, 'waits: '],
    ],
  ],
  [
    'zod/v3',
    'has other effects',
    [
      [/effect\.refinement/g, 'effect.test'],
      [/type: "refinement", refinement/g, 'type: "refinement", test: refinement'],
    ],
  ],
  ['valibot', 'has no ~run', [['"~run"', '"~execute"']]],
  [
    'valibot',
    'gives ~run no config',
    [
      [/(\{ value: value\$1 \}), .*getGlobalConfig\(\)/g, '$1'],
      [/"~run"\(dataset, config\$1\)/g, '"~run"(dataset, config$$1 = {})'],
    ],
  ],
  [
    'valibot',
    'has other arguments for ~run',
    [
      [
        /(\["~run"\]\()(\{ value: [\w$[\].]+ \}|dataset), (config\$1|\/\* @__PURE__ \*\/ getGlobalConfig\(\))\)/g,
        '$1null, $2, $3)',
      ],
      [/(async )?"~run"\(dataset/g, '$1"~run"(_, dataset'],
    ],
  ],
]

describe.each(VERSIONS)('a version of %s that %s', (name, _, changes) => {
  test('accepts, converts and refuses as its own call does, with and without waiting', async () => {
    const library = loadChanged(name, changes)
    for (const check of [(tag) => tag !== 'bad', async (tag) => tag !== 'bad']) {
      const [ours, own] = [BUILDERS[name](library, check), BUILDERS[name](library, check)]
      const inputs = [{ tags: ['a'], size: '2' }, { tags: ['a', 'bad'], size: '2' }, { tags: [1], size: 2 }, null]
      const expected = await Promise.all(inputs.map((input) => own['~standard'].validate(input)))
      expect(expected.map(({ issues }) => issues?.length)).toEqual([undefined, 1, 2, 1])
      for (const [index, input] of inputs.entries()) {
        expect(summarize(await callSchema(ours, input))).toEqual(summarize(expected[index]))
        // The app's own calls still work too.
        expect(summarize(await ours['~standard'].validate(input))).toEqual(summarize(expected[index]))
      }
      const { issues } = await callSchema(ours, { tags: Array(MAX_ISSUES + 5).fill(1), size: '2' })
      expect(issues).toHaveLength(MAX_ISSUES)
    }
  })
})

function summarize({ value, issues }) {
  return issues?.map(({ message, path }) => [message, path?.map((step) => step.key ?? step)]) ?? { value }
}

test.each([
  ['zod', [[/\b_zod\.run\b/g, '_zod.execute']]],
  ['zod/v3', [[/"valid"/g, '"ok"']]],
])('only the copy of %s that differs checks a whole list', (name, changes) => {
  function countChecks(z) {
    const refuse = vi.fn(() => false)
    callSchema(z.array(z.string().refine(refuse)), Array(MAX_ISSUES + 5).fill('x'))
    return refuse.mock.calls.length
  }
  expect([loadChanged(name, changes), loadChanged(name, [])].map(countChecks)).toEqual([MAX_ISSUES + 5, MAX_ISSUES])
})

describe.each([
  ['Zod 4', zod4, (schema) => Object.freeze(schema._zod)],
  ['Zod 3', zod3, Object.freeze],
])('%s', (_, z, freeze) => {
  test('a part that is frozen still validates', () => {
    const makeEntry = () => {
      const entry = z.string().min(2, 'Short.')
      freeze(entry)
      return entry
    }
    for (const schema of [z.array(makeEntry()), z.array(z.lazy(makeEntry))]) {
      expect(callSchema(schema, ['ab'])).toEqual({ value: ['ab'] })
      expect(callSchema(schema, ['ab', 'c']).issues).toMatchObject([{ message: 'Short.', path: [1] }])
    }
  })

  test("an error in a lazy schema is the app's, and is not taken for other internals", () => {
    const broken = z.lazy(() => {
      throw new TypeError('down')
    })
    expect(() => callSchema(z.array(broken), ['x'])).toThrow('down')
  })
})

test.each(['refine', 'transform'])(
  "Zod's refusal of a promise inside the app's %s() is thrown, and nothing runs again",
  (method) => {
    const inner = zod4.string().refine(async () => true)
    const parseInner = vi.fn((text) => inner.parse(text))
    expect(() => callSchema(zod4.string()[method](parseInner), 'a')).toThrow('synchronous parse')
    expect(parseInner).toHaveBeenCalledTimes(1)
  },
)

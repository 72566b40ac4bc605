// Reads a post that fails and writes its form again, at one size and at ten times that.
import assert from 'node:assert/strict'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { createForm } from '@pagewright/forms'
import * as v from '@pagewright/validation'
import { z } from 'zod'
import { compare, report } from '../harness/compare.js'

setFlagsFromString('--expose-gc')
const gc = runInNewContext('gc')

/** V8 frees a string that was used as a key only after a few collections. */
function collectGarbage() {
  for (let pass = 0; pass < 4; pass++) gc()
}

const LIBRARIES = {
  ours: { group: v.form, list: v.list, number: () => v.integer(), choice: v.choice },
  Zod: { group: z.object, list: z.array, number: () => z.int(), choice: z.enum },
}
const createNames = (count) => Array.from({ length: count }, (_, index) => `name${index}`)
const renderField = (form, name) => `<input ${form.attrs(name)}>${form.message(name)}`

function createFields({ group, number }, count, text) {
  const names = createNames(count)
  return {
    schema: group(Object.fromEntries([...names, 'missing'].map((name) => [name, number()]))),
    body: Object.fromEntries(names.map((name) => [name, text])),
    render: (form) => names.map((name) => renderField(form, name)).join(''),
  }
}

/** Each has its smaller size, and makes a form of a given size. */
const WORK = {
  fields: [50, (library, count) => createFields(library, count, '1')],
  issues: [50, (library, count) => createFields(library, count, 'x')],
  rows: [
    100,
    ({ group, list, number }, count) => ({
      schema: group({ rows: list(group({ a: number(), b: number() })), missing: number() }),
      body: { rows: Array.from({ length: count }, () => ({ a: '1', b: '2' })) },
      render: (form) =>
        form
          .rows('rows')
          .map((row) => renderField(form, `${row}[a]`) + renderField(form, `${row}[b]`))
          .join(''),
    }),
  ],
  choices: [
    300,
    ({ group, list, number, choice }, count) => {
      const names = createNames(count)
      return {
        schema: group({ tags: list(choice(names)), missing: number() }),
        body: { tags: names },
        render: (form) => names.map((name) => `<input ${form.attrs('tags', name)}>`).join('') + form.select('tags'),
      }
    },
  ],
}

async function showAgain({ schema, body, render }) {
  const form = createForm(schema)
  assert.equal((await form.read(body)).valid, false)
  return { form, html: render(form) }
}

function measureRate(work, count, seconds) {
  return async () => {
    const start = performance.now()
    let done = 0
    for (; performance.now() - start < seconds * 1000; done += count) await showAgain(work)
    return (done / (performance.now() - start)) * 1000
  }
}

/** The heap that is in use while the results of `run` are held, for one call. */
async function measureHeap(run, calls) {
  collectGarbage()
  const before = process.memoryUsage().heapUsed
  const results = []
  for (let call = 0; call < calls; call++) results.push(await run(call))
  collectGarbage()
  return (process.memoryUsage().heapUsed - before) / results.length
}

export default async function bench({ rounds, seconds }) {
  console.log(
    'A failed post, read and shown again, at ten times the size: linear gives a rate of 1 and 10 times the heap',
  )
  for (const [what, [size, create]] of Object.entries(WORK)) {
    for (const [name, library] of Object.entries(LIBRARIES)) {
      const sizes = [size, size * 10].map((count) => ({
        label: `${count} ${what}, ${name}`,
        count,
        work: create(library, count),
      }))
      const measures = sizes.map(({ label, count, work }) => [label, measureRate(work, count, seconds / 4)])
      await compare(Object.fromEntries(measures), [{ ours: sizes[1].label, peer: sizes[0].label }], {
        rounds,
        unit: `${what}/s`,
      })
      const heaps = []
      for (const { work } of sizes) heaps.push(await measureHeap(() => showAgain(work), 100))
      report('heap', `${(heaps[1] / heaps[0]).toFixed(1)}x`)
    }
  }

  const schema = z.object({ quota: z.record(z.string(), z.int()) })
  const kept = await measureHeap(async (call) => {
    const key = String(call).padEnd(500_000, 'k')
    await showAgain({ schema, body: { quota: { [key]: 'x' } }, render: (form) => renderField(form, `quota[${key}]`) })
  }, 100)
  report('kept after a post with a new key of 500 KB', `${(kept / 1000).toFixed(1)} KB`)
}

import assert from 'node:assert/strict'
import * as v from '@pagewright/validation'
import { LONG_SHAPES, SAMPLES } from '../../../packages/validation/test/samples.js'
import { compare, report } from '../harness/compare.js'
import { contenders, invalid, posted, typed } from './contenders.js'

const BATCH = 1000

/** A form is not done until its messages can be shown. */
function read(result) {
  for (const issue of result.issues ?? []) assert(issue.message)
  return result
}

function rateOf(check, inputs, seconds) {
  return () => {
    const start = performance.now()
    let done = 0
    let last
    while (performance.now() - start < seconds * 1000) {
      for (let index = 0; index < BATCH; index++) last = read(check(inputs[index % inputs.length]))
      done += BATCH
    }
    assert(last)
    return done / ((performance.now() - start) / 1000)
  }
}

async function scenario(title, checks, inputs, target, { rounds, seconds }) {
  console.log(title)
  // Each contender must give the same value, or find fault with the same fields.
  const outcome = (result) =>
    result.issues ? [...new Set(result.issues.map(({ path }) => path[0].key ?? path[0]))] : result.value
  for (const [name, check] of Object.entries(checks)) {
    for (const input of inputs) assert.deepEqual(outcome(check(input)), outcome(checks.validation(input)), name)
  }
  const measures = Object.entries(checks).map(([name, check]) => [name, rateOf(check, inputs, seconds / 2)])
  const comparisons = ['zod', 'valibot'].map((peer) => ({ ours: 'validation', peer, target }))
  if (checks.ajv) comparisons.push({ ours: 'validation', peer: 'ajv' })
  await compare(Object.fromEntries(measures), comparisons, { rounds, unit: 'forms/s' })
}

/** The quickest of three runs of `rule` over every long shape, in milliseconds of processor time. */
async function timeOver(rule, inputs) {
  let best = Number.POSITIVE_INFINITY
  for (let run = 0; run < 3; run++) {
    const start = process.cpuUsage()
    for (const input of inputs) await rule['~standard'].validate(input)
    const { user, system } = process.cpuUsage(start)
    best = Math.min(best, (user + system) / 1000)
  }
  return best
}

async function growth() {
  console.log('The slowest rules on 1 MB of awkward input, against 128 kB: linear is 8x, quadratic 64x')
  const textsOf = (size) => LONG_SHAPES.map(([start, piece, end]) => start + piece.repeat(size / piece.length) + end)
  const texts = [textsOf(1 << 20), textsOf(1 << 17)]
  const files = texts.map((list) => list.map((text) => new File([text], 'upload')))
  const rows = []
  for (const factory of new Set(Object.values(v).filter((exported) => exported.definition))) {
    const { name } = factory.definition
    for (const options of SAMPLES[name] ?? [{}]) {
      const [large, small] = name.startsWith('File') ? files : texts
      const time = await timeOver(factory(options), large)
      rows.push({ name, each: time / large.length, ratio: time / (await timeOver(factory(options), small)) })
    }
  }
  // Worse than linear would put a rule at the top. Among the quick ones, the ratio shows only the allocator.
  const slowest = rows.sort((a, b) => b.each - a.each)
  for (const { name, each, ratio } of slowest.slice(0, 5))
    report(name, `${ratio.toFixed(1)}x (${each.toFixed(1)} ms for 1 MB)`)
}

export default async function bench(options) {
  await scenario('A valid sign-up form of 7 fields, as a browser posts it', contenders.posted, posted, 1.5, options)
  await scenario('The same as JSON, where the peers need not trim or convert', contenders.typed, typed, 1.5, options)
  await scenario('A posted form with three mistakes', contenders.posted, invalid, 1, options)
  await growth()
}

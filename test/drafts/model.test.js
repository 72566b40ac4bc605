// Laws 4 to 6, on generated journeys. JOURNEYS=10000 searches for longer, and JOURNEY_SEED sets the seed.
// @module-tag slow
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Journey, WEIGHTS } from './model/journey.js'
import { startSite } from './model/site.js'

const numRuns = Number(process.env.JOURNEYS ?? 200)
const seed = Number(process.env.JOURNEY_SEED ?? 1)

const name = fc.oneof(
  ...Object.entries(WEIGHTS).map(([step, weight]) => ({ arbitrary: fc.constant(step), weight: weight * 5 })),
)
const steps = fc.array(fc.tuple(name, fc.nat(3), fc.nat(11)), { maxLength: 40, size: 'max' })

test('no submit acts twice, no change is undone, and no work is lost', { timeout: numRuns * 2000 }, async () => {
  const site = await startSite()
  const counts = {}
  await fc.assert(
    fc.asyncProperty(steps, (each) => new Journey(site, counts).run(each)),
    { numRuns, seed, includeErrorInReport: true },
  )
  if (process.env.JOURNEYS) console.log(counts)
  const rare = Object.entries(counts).filter(([, count]) => count < numRuns / 50)
  expect([Object.keys(counts).length, rare]).toEqual([7, []])
})

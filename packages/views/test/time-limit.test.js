import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { TimeLimit } from '../src/stream/time-limit.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

const createLimit = () => new TimeLimit(100, true, () => new Error('late'))
const takes = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds, 'done'))
async function finish(promise) {
  const outcome = promise.catch(({ message }) => message)
  await vi.runAllTimersAsync()
  return outcome
}

test.each([
  [30, 'done'],
  [50, 'late'],
])("after 60 of a part's 100 ms for its data, a template that takes %i ms is %s", async (milliseconds, outcome) => {
  const limit = createLimit()
  await finish(limit.race(takes(60)))
  vi.advanceTimersByTime(1000)
  expect(await finish(limit.race(takes(milliseconds)))).toBe(outcome)
})

test.each([
  [1090, 'done'],
  [1110, 'late'],
])('with a pause of 1,000 ms, a part that takes %i ms is %s', async (milliseconds, outcome) => {
  const limit = createLimit()
  setTimeout(() => limit.pause(), 60)
  setTimeout(() => limit.resume(), 1060)
  expect(await finish(limit.race(takes(milliseconds)))).toBe(outcome)
})

import { PassThrough } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { pump } from '../src/read/pump.ts'

test('a failure on the last chunk counts, though the stream has ended by then', async () => {
  const source = new PassThrough().end('last')
  await setImmediate()
  const failLater = () => setImmediate().then(() => Promise.reject(new Error('too large')))
  await expect(pump(source, failLater)).rejects.toThrow('too large')
})

test('a chunk waits until the one before it is consumed', async () => {
  const source = new PassThrough()
  const steps = []
  const pumping = pump(source, async (chunk) => {
    steps.push(`start ${chunk}`)
    await setImmediate()
    steps.push(`end ${chunk}`)
  })
  await setImmediate()
  source.write('a')
  source.end('b')
  await pumping
  expect(steps).toEqual(['start a', 'end a', 'start b', 'end b'])
})

test.each(['before', 'during'])('a stream that closes %s the reading is incomplete', async (when) => {
  const source = new PassThrough()
  if (when === 'before') source.destroy()
  const pumping = pump(source, () => {})
  source.destroy()
  await expect(pumping).rejects.toHaveProperty('code', 'PW_BODY_INCOMPLETE')
})

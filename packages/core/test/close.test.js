import { once } from 'node:events'
import { createServer, get } from 'node:http'
import { expect, onTestFinished, test, vi } from 'vitest'
import { getAbortSignal, onClose } from '../src/index.ts'

/** Gives the response to a request of a real client, and a function with which that client leaves. */
async function receive() {
  const server = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  const request = get({ host: '127.0.0.1', port: server.address().port, agent: false }).on('error', () => {})
  const [, response] = await once(server, 'request')
  async function leave() {
    request.destroy()
    await once(response, 'close')
  }
  return { response, leave }
}

test('a listener hears that the visitor has left, unless it has stopped listening', async () => {
  const { response, leave } = await receive()
  const [listening, stopped] = [vi.fn(), vi.fn()]
  onClose(response, listening)
  onClose(response, stopped)()
  await leave()
  expect([listening.mock.calls.length, stopped.mock.calls.length]).toEqual([1, 0])
})

test('a signal that is first asked for after the visitor has left is aborted already', async () => {
  const { response, leave } = await receive()
  await leave()
  expect(getAbortSignal(response, {}).aborted).toBe(true)
})

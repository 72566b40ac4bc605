import { once } from 'node:events'
import { connect } from 'node:net'
import { median, report } from '../harness/compare.js'
import { startServer } from '../harness/http.js'

const WARM_UP = 3000
const REQUESTS = 1000

/** Milliseconds from sending a request on an open connection to the first byte. The rest is left to arrive. */
async function timeFirstByte(port, path) {
  const socket = connect(port, '127.0.0.1')
  await once(socket, 'connect')
  const start = performance.now()
  socket.write(`GET ${path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n`)
  await once(socket, 'data')
  socket.on('error', () => {}).resume()
  return performance.now() - start
}

export default async function bench() {
  const { origin, child } = await startServer(new URL('contenders.js', import.meta.url), 'views')
  const { port } = new URL(origin)
  const times = { '/plain': [], '/deferred': [] }
  try {
    for (let count = 0; count < WARM_UP + REQUESTS; count++)
      for (const path in times) times[path].push(await timeFirstByte(port, path))
  } finally {
    child.disconnect()
  }

  const [plain, deferred] = Object.values(times).map((each) => median(each.slice(WARM_UP)))
  const ratio = deferred / plain
  console.log('The first byte of the catalog: less is better')
  report('without a widget', `${plain.toFixed(3)} ms`)
  report('with a deferred widget of 500 ms', `${deferred.toFixed(3)} ms`)
  report('with / without', `${ratio.toFixed(2)}x, target 1.2: ${ratio <= 1.2 ? 'met' : 'MISSED'}`)
}

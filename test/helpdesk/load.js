// A mixed load for the helpdesk, on loopback and bounded by a count. The test and the benchmark share it.
import { connect } from 'node:net'
import { CUSTOMER, png, ticketForm, visitor } from './client.js'

/** Large enough to be spooled to disk. */
const image = png(700, 500)

/** Sends the start of a request, and gives a way to send the rest, or to hang up. */
export async function beginUpload(origin, cookie) {
  const request = new Request(origin, { method: 'POST', body: ticketForm('Slow', image) })
  const body = Buffer.from(await request.arrayBuffer())
  const socket = connect(new URL(origin).port, '127.0.0.1').on('error', () => {})
  const head = ['POST /tickets/new HTTP/1.1', 'Host: a', `Cookie: ${cookie}`, `Content-Length: ${body.length}`]
  socket.write(`${head.join('\r\n')}\r\nContent-Type: ${request.headers.get('content-type')}\r\n\r\n`)
  await new Promise((resolve) => socket.write(body.subarray(0, -1000), resolve))
  return { socket, finish: () => socket.write(body.subarray(-1000)) }
}

/** Gives a function that makes `count` requests, eight at a time, and tells how often each status came. */
export async function loadFor(origin) {
  const send = visitor()
  await send(`${origin}/login`, CUSTOMER)
  const { location } = (await send(`${origin}/tickets/new`, ticketForm('First', image))).headers

  const hangUp = async (socket) => {
    await new Promise((resolve) => setTimeout(resolve, 2))
    socket.destroy()
    return { status: 'dropped' }
  }
  const steps = [
    () => send(`${origin}/tickets`),
    () => send(`${origin}/tickets/4`),
    () => send(`${origin}${location}/image`),
    (n) => send(`${origin}/nowhere/${n}`),
    (n) => send(`${origin}/api/tickets?q=${n}`),
    () => visitor()(`${origin}/signup`, { name: 'A', email: 'wrong' }),
    (n) => send(`${origin}${location}`, { text: `Comment ${n}` }),
    () => send(`${origin}/tickets/new`, ticketForm('', image)),
    (n) => send(`${origin}/tickets/new`, ticketForm('Load', n % 100 < 11 ? image : undefined)),
    async () => hangUp((await beginUpload(origin, send.cookie)).socket),
    () => {
      const socket = connect(new URL(origin).port, '127.0.0.1').on('error', () => {})
      socket.write(`GET /tickets HTTP/1.1\r\nHost: a\r\nCookie: ${send.cookie}\r\n\r\n`)
      return hangUp(socket)
    },
  ]

  let sent = 0
  async function run(count) {
    const end = sent + count
    const statuses = {}
    const work = async () => {
      while (sent < end) {
        const n = sent++
        const { status } = await steps[n % steps.length](n)
        statuses[status] = (statuses[status] ?? 0) + 1
        // A browser would follow this redirect, and so read the flash message.
        if (n % steps.length === 8) await send(`${origin}/account`)
      }
    }
    await Promise.all(Array.from({ length: 8 }, work))
    return statuses
  }
  return { run, cookie: send.cookie }
}

import { crc32, deflateSync } from 'node:zlib'

export const CUSTOMER = { email: 'customer@example.com', password: 'correct horse battery' }
export const AGENT = { ...CUSTOMER, email: 'agent@example.com' }

/** A grey PNG that is not compressed, so that its size is about that of its pixels. */
export function png(width, height) {
  const number = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex')
  const chunk = (name, data) => {
    const named = Buffer.concat([Buffer.from(name), data])
    return Buffer.concat([number(data.length), named, number(crc32(named))])
  }
  const row = Buffer.alloc(width + 1, 200).fill(0, 0, 1)
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.concat([number(width), number(height), Buffer.from([8, 0, 0, 0, 0])])),
    chunk('IDAT', deflateSync(Buffer.concat(Array(height).fill(row)), { level: 0 })),
    chunk('IEND', Buffer.alloc(0)),
  ])
}

/** A client with one cookie, which follows no redirect. An object as the body is a form. */
export function visitor() {
  async function send(url, fields, headers) {
    const body = fields instanceof FormData ? fields : fields && new URLSearchParams(fields)
    const init = { method: body ? 'POST' : 'GET', body, redirect: 'manual' }
    const response = await fetch(url, { ...init, headers: { cookie: send.cookie, accept: 'text/html', ...headers } })
    send.cookie = response.headers.getSetCookie().at(-1)?.split(';')[0] ?? send.cookie
    const bytes = Buffer.from(await response.arrayBuffer())
    return { status: response.status, headers: Object.fromEntries(response.headers), bytes, text: String(bytes) }
  }
  send.cookie = ''
  return send
}

export function ticketForm(subject, image) {
  const form = new FormData()
  form.set('subject', subject)
  form.set('text', 'It is broken.')
  if (image) form.set('image', new File([image], 'shot.png', { type: 'text/html' }))
  return form
}

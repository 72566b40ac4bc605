import { randomUUID } from 'node:crypto'
import { encodeText } from './charset.ts'

export type Entry = readonly [name: string, value: string | File]

export interface Body {
  type: string
  bytes: Buffer
}

export const URLENCODED = 'application/x-www-form-urlencoded'
export const MULTIPART = 'multipart/form-data'
export const PLAIN = 'text/plain'

const toCrlf = (text: string) => text.replace(/\r\n?|\n/g, '\r\n')
const toPercent = (char: string) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`

/** Only multipart carries files. The other formats send a file's name. */
function toTextPairs(entries: readonly Entry[]): string[][] {
  return entries.map(([name, value]) => [toCrlf(name), toCrlf(typeof value === 'string' ? value : value.name)])
}

export function encodeQuery(entries: readonly Entry[], charset: string): string {
  const encode = (text: string) =>
    encodeText(text, charset)
      .toString('latin1')
      .replace(/[^\w*. -]/g, toPercent)
      .replaceAll(' ', '+')
  return toTextPairs(entries)
    .map((pair) => pair.map(encode).join('='))
    .join('&')
}

export async function encodeBody(entries: readonly Entry[], enctype: string, charset: string): Promise<Body> {
  if (enctype === MULTIPART) return encodeMultipart(entries, charset)
  if (enctype !== PLAIN) return { type: URLENCODED, bytes: Buffer.from(encodeQuery(entries, charset)) }
  const lines = toTextPairs(entries).map((pair) => `${pair.join('=')}\r\n`)
  return { type: PLAIN, bytes: encodeText(lines.join(''), charset) }
}

async function encodeMultipart(entries: readonly Entry[], charset: string): Promise<Body> {
  const boundary = `----FormBoundary${randomUUID().replaceAll('-', '')}`
  const quoteName = (name: string) => `"${name.replace(/["\r\n]/g, toPercent)}"`
  const chunks: Uint8Array[] = []
  const write = (text: string) => chunks.push(encodeText(text, charset))

  for (const [name, value] of entries) {
    write(`--${boundary}\r\nContent-Disposition: form-data; name=${quoteName(toCrlf(name))}`)
    if (typeof value === 'string') {
      write(`\r\n\r\n${toCrlf(value)}`)
    } else {
      write(`; filename=${quoteName(value.name)}\r\nContent-Type: ${value.type || 'application/octet-stream'}\r\n\r\n`)
      chunks.push(new Uint8Array(await value.arrayBuffer()))
    }
    write('\r\n')
  }
  write(`--${boundary}--\r\n`)
  return { type: `${MULTIPART}; boundary=${boundary}`, bytes: Buffer.concat(chunks) }
}

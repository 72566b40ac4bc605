import { crc32, deflateSync } from 'node:zlib'
import { expect, test } from 'vitest'

export const codesOf = (result) => result.issues?.map((issue) => issue.code) ?? []
export const messagesOf = (result) => result.issues?.map((issue) => issue.message) ?? []
/** Each issue as `path code`. */
export const faultsOf = (result) => result.issues?.map(({ path, code }) => `${path.join('.')} ${code}`.trim()) ?? []

/** A test that `rule` passes the values under `valid`, and gives each of the others its key as the first code. */
export function verdicts(name, rule, table, context) {
  test(name, async () => {
    for (const [expected, values] of Object.entries(table)) {
      for (const value of values) {
        const [actual = 'valid'] = codesOf(await rule.validate(value, context))
        expect({ value, verdict: actual }).toEqual({ value, verdict: expected })
      }
    }
  })
}

/** A real PNG, all black. */
export function png(width, height) {
  const word = (number) => Buffer.from(number.toString(16).padStart(8, '0'), 'hex')
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data])
    return Buffer.concat([word(data.length), body, word(crc32(body))])
  }
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.concat([word(width), word(height), Buffer.from([8, 0, 0, 0, 0])])),
    chunk('IDAT', deflateSync(Buffer.alloc((width + 1) * height))),
    chunk('IEND', Buffer.alloc(0)),
  ])
}

export const upload = (content, name = 'upload.bin', type = '') => new File([content], name, { type })

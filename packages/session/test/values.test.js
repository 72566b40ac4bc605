import { parse } from 'node:querystring'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { memoryStore } from '../src/index.ts'
import { decode, encode } from '../src/record/codec.ts'
import { browserWith } from './support/app.js'

test('whatever can be stored comes back equal, and is then stored as the same text', () => {
  const key = fc.oneof(fc.constantFrom('$date', '$$date', '$', '__proto__', 'toJSON', '1', '"$'), fc.string())
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((each) => each + 0)
  const leaves = [fc.string({ unit: 'binary' }), key, number, fc.boolean(), fc.constant(null)]
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      ...leaves,
      fc.date({ noInvalidDate: true }),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(key, tie('value'), { maxKeys: 4 }),
    ),
  }))
  const property = fc.property(value, (given) => {
    const text = encode(given, 'd:key')
    expect(decode(text)).toEqual(given)
    expect(encode(decode(text), 'd:key')).toBe(text)
  })
  fc.assert(property, { seed: 5, numRuns: 1000 })
})

test('parsed query strings, repeated references and undefined properties are ordinary', async () => {
  const browser = await browserWith()
  const twice = { a: 1 }
  await browser.ask((session, { request }) =>
    session.set('x', [parse('q=1'), request.query, twice, twice, { no: undefined }]),
  )
  expect(await browser.data()).toStrictEqual({ x: [{ q: '1' }, { handler: '0' }, twice, twice, {}] })
})

const circular = { list: [] }
circular.list.push(circular)

test.each(
  [
    ['it is a function', () => {}],
    ['it is a bigint', 1n],
    ['it is NaN', Number.NaN],
    ['it is an invalid date', new Date('never')],
    ['cart.items[1] is an instance of Map', { items: [1, new Map()] }],
    ['cart.file is an instance of Buffer', { file: Buffer.from('a') }],
    ['cart[0] is undefined', [undefined]],
    ['cart.list[0] is a circular reference', circular],
    ['nested more than 100 levels deep', JSON.parse('['.repeat(5000) + ']'.repeat(5000))],
  ].map(([reason, value]) => ({ reason, value })),
)('set names the key when $reason', async ({ reason, value }) => {
  const browser = await browserWith()
  const error = await browser.ask((session) => session.set('cart', value)).catch((thrown) => thrown)
  expect(error.code).toBe('PW_SESSION_VALUE')
  expect(error.message).toContain('The session key "cart" cannot be stored')
  expect(error.message).toContain(reason)
})

test('a bad value put inside a stored one fails the request, and the session stays as it was', async () => {
  const browser = await browserWith({ store: memoryStore() })
  await browser.ask((session) => session.set('cart', [1]))
  await expect(browser.ask((session) => session.cart.push(new Set()))).rejects.toThrow('cart[1] is an instance of Set')
  expect(await browser.data()).toEqual({ cart: [1] })
})

test.each([
  ['5 KB in a cookie', undefined, 5000, /takes 6\d{3} bytes, and its largest key is "notes".*4096.*"store"/],
  ['over 1 MiB in a store', memoryStore(), 2 ** 20, /takes 1048\d{3} bytes, and its largest key is "notes".*database/],
])('%s is an error that names the size and the remedy, and nothing is lost', async (_case, store, size, message) => {
  const browser = await browserWith({ store })
  await browser.ask((session) => session.set('a', 1))
  await expect(browser.ask((session) => session.set('notes', 'x'.repeat(size)))).rejects.toThrow(message)
  expect(await browser.data()).toEqual({ a: 1 })
})

test('a sealed cookie holds 2,800 bytes and shows none of them', async () => {
  const browser = await browserWith()
  await browser.ask((session) => session.set('notes', 'private!'.repeat(350)))
  expect(Buffer.from(browser.cookie.slice(3), 'base64url').includes('private')).toBe(false)
  expect((await browser.data()).notes).toHaveLength(2800)
})

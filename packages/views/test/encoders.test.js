// The encoders behind `output: 'bytes'`, each beside what Node makes of the escaped string.
import { escapeHtml } from '@pagewright/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { encodeEscaped, encodeInteger, MAX_BYTES_PER_UNIT } from '../src/bytes/encode.ts'
import { LongEncoder } from '../src/bytes/encode-long.ts'
import { allocate } from '../src/bytes/pool.ts'

const SIZE = 64 * 1024
const long = LongEncoder.create(SIZE)
const view = new DataView(long.bytes.buffer)
const toHex = (text) => Buffer.from(escapeHtml(text)).toString('hex')

/** Each boundary of UTF-8 and of a surrogate, the five that are escaped, and their neighbours in the low byte. */
const SPECIAL = [...`<>&"'\0$=?#\x7f\x80\xff\u0100\u013c\u07ff\u0800\u3c3c\u8000\ud7ff\ue000\uffff😀\u{10ffff}`]
const HALVES = ['\ud800', '\udbff', '\udc00', '\udfff']

const ENCODERS = [
  ['JavaScript', (text, start) => encodeEscaped(text, view, start)],
  ['WebAssembly', (text, start) => long.encode(text, start)],
]

test.each(ENCODERS)('%s encodes each special character at each position', (_, encode) => {
  const wrong = []
  for (const character of [...SPECIAL, ...HALVES])
    for (let before = 0; before < 34; before++)
      for (const after of HALVES.includes(character) ? [1, 17] : [0, 1, 15, 16, 17]) {
        const text = 'a'.repeat(before) + character + 'b'.repeat(after)
        if (long.bytes.toString('hex', 3, encode(text, 3)) !== toHex(text)) wrong.push(text)
      }
  expect(wrong).toEqual([])
})

test.each(ENCODERS)('%s encodes any mix of them, and leaves the bytes before it alone', (_, encode) => {
  const piece = fc.oneof(fc.constantFrom(...SPECIAL, ...HALVES), fc.string(), fc.string({ unit: 'binary' }))
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), fc.nat(20), (pieces, start) => {
      const text = `${pieces.join('')}.`
      long.bytes.fill(0xaa, 0, start)
      expect(long.bytes.toString('hex', 0, encode(text, start))).toBe('aa'.repeat(start) + toHex(text))
    }),
    { seed: 1, numRuns: 500 },
  )
})

test('the longest text that WebAssembly accepts does not overwrite its own copy', () => {
  let length = Math.floor(SIZE / MAX_BYTES_PER_UNIT)
  while (!long.canEncode('&'.repeat(length), 100)) length--
  expect(length).toBeGreaterThan(9000)
  expect(long.bytes.toString('latin1', 100, long.encode('&'.repeat(length), 100))).toBe('&amp;'.repeat(length))
})

test.each([0, 9, 10, 99, 100, 999_999_999, 1_000_000_000, 2 ** 31 - 1])('%i is written as its digits', (value) => {
  expect(long.bytes.toString('latin1', 1, encodeInteger(value, view, 1))).toBe(String(value))
})

test('Buffers from the pool have their size and never overlap', () => {
  const sizes = fc.sample(fc.nat(40_000), { seed: 1, numRuns: 200, unbiased: true })
  const buffers = sizes.map((size, index) => allocate(size).fill(index))
  expect(buffers.filter((buffer, index) => !buffer.equals(Buffer.alloc(sizes[index], index)))).toEqual([])
})

test('sending a Buffer from the pool to another thread does not take its neighbours along', () => {
  const [sent, neighbour] = [allocate(5000), allocate(5000)]
  try {
    structuredClone(sent, { transfer: [sent.buffer] })
  } catch (error) {
    // Node 20 copies such a Buffer, and later versions refuse it.
    expect(error.name).toBe('DataCloneError')
  }
  expect([sent.length, neighbour.length]).toEqual([5000, 5000])
})

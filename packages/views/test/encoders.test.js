// The two ways to fill a draft for `output: 'bytes'`, each beside what Node makes of the escaped string.
import { escapeHtml } from '@pagewright/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { SLOT_SIZE, writeInteger, writeSlot } from '../src/bytes/draft.ts'
import { fillOneByOne, fillSlots, hasWebAssembly, MEMORY_SIZE } from '../src/bytes/fill-slots.ts'
import { allocate } from '../src/bytes/pool.ts'

/** Each boundary of UTF-8 and of a surrogate, the five that are escaped, and their neighbours in the low byte. */
const SPECIAL = [...`<>&"'\0$=?#\x7f\x80\xff\u0100\u013c\u07ff\u0800\u3c3c\u8000\ud7ff\ue000\uffff😀\u{10ffff}`]
const HALVES = ['\ud800', '\udbff', '\udc00', '\udfff']

const FILLERS = [
  ['JavaScript', fillOneByOne],
  ['WebAssembly', fillSlots],
]

function write(size, writer, ...args) {
  const bytes = Buffer.alloc(size)
  return bytes.subarray(0, writer(...args, new DataView(bytes.buffer), 0))
}

/** Static text and texts for slots take turns in `parts`, and static text comes first. Every other slot is raw. */
function isFilledRightly(fill, parts) {
  const isSlot = (_, index) => index % 2 === 1
  const join = (convert) =>
    Buffer.concat(
      parts.map((part, index) => (isSlot(part, index) ? convert(part, index % 4 === 1) : Buffer.from(part))),
    )
  const draft = join((text, escapes) => write(SLOT_SIZE, writeSlot, text.length, escapes))
  const expected = join((text, escapes) => Buffer.from(escapes ? escapeHtml(text) : text))
  return fill(draft, parts.filter(isSlot).join('')).equals(expected)
}

test('the WebAssembly module runs here', () => {
  expect(hasWebAssembly()).toBe(true)
})

test.each(FILLERS)('%s encodes each special character at each position', (_, fill) => {
  const wrong = []
  for (const character of [...SPECIAL, ...HALVES])
    for (let before = 0; before < 34; before++)
      for (const after of HALVES.includes(character) ? [1, 17] : [0, 1, 15, 16, 17]) {
        const text = 'a'.repeat(before) + character + 'b'.repeat(after)
        // The text of the next slot follows directly, and must not be taken along.
        if (!isFilledRightly(fill, ['<'.repeat(before), text, '|', text, '>'.repeat(after), 'é<'])) wrong.push(text)
      }
  expect(wrong).toEqual([])
})

test('WebAssembly encodes every code point', () => {
  for (let first = 0; first < 0x110000; first += 0x1000) {
    const text = String.fromCodePoint(...Array.from({ length: 0x1000 }, (_, index) => first + index))
    expect(isFilledRightly(fillSlots, ['', text]), first.toString(16)).toBe(true)
  }
})

test.each(FILLERS)('%s fills any mix of static text and slots', (_, fill) => {
  const piece = fc.oneof(fc.constantFrom(...SPECIAL, ...HALVES), fc.string(), fc.string({ unit: 'binary' }))
  const part = fc
    .array(piece, { maxLength: 40, size: 'max' })
    .map((pieces) => pieces.join('').replace(/[\ud800-\udbff]$/, '$&.'))
  fc.assert(
    fc.property(fc.array(part), (parts) => isFilledRightly(fill, parts)),
    { seed: 1, numRuns: 500 },
  )
})

test.each(FILLERS)('%s does not take a byte of a length for a slot', (_, fill) => {
  for (const length of [0x7f, 0x7f80, 0x7fff])
    expect(isFilledRightly(fill, ['', 'x'.repeat(length), '', '', '', '<', ''])).toBe(true)
})

test('a draft is filled on either side of the size that WebAssembly has room for', () => {
  // The memory holds the draft twice, and each & as UTF-16 and as an entity.
  const length = Math.floor(MEMORY_SIZE / 7)
  for (const less of [0, 15, 16, 17, 18]) expect(isFilledRightly(fillSlots, ['', '&'.repeat(length - less)])).toBe(true)
  for (const less of [0, 56, 57, 58, 59, 60])
    expect(isFilledRightly(fillSlots, ['x'.repeat(MEMORY_SIZE / 2 - less), '&'])).toBe(true)
})

test.each([0, 9, 10, 99, 100, 999_999_999, 1_000_000_000, 2 ** 31 - 1])('%i is written as its digits', (value) => {
  expect(String(write(10, writeInteger, value))).toBe(String(value))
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

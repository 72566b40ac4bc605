import { escapeHtml, lazy } from '@pagewright/core'
import { SLOT_MARK, SLOT_SIZE } from './draft.ts'
import binary from './fill-slots.wat'

const PAGE_SIZE = 64 * 1024
/** The system provides this memory only as far as it is used. */
export const MEMORY_SIZE = 128 * PAGE_SIZE
/** fill-slots.wat reads and writes up to this far beyond the draft, the texts and the result. */
const SPARE = 32
/** The most bytes that one UTF-16 unit can take, which is as `&amp;`. */
const MAX_BYTES_PER_UNIT = 5

type Fill = (draftEnd: number, textsAt: number, resultAt: number) => number

/** TypeScript has these only among the types of a browser. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer }
  Module: new (binary: Buffer) => object
  Instance: new (module: object, imports: object) => { exports: { fill: Fill } }
}

/** Returns false if this process cannot run WebAssembly, as under `--jitless` or a limit on virtual memory. */
const getInstance = lazy(() => {
  try {
    const memory = new WebAssembly.Memory({ initial: MEMORY_SIZE / PAGE_SIZE, maximum: MEMORY_SIZE / PAGE_SIZE })
    const module = new WebAssembly.Module(Buffer.from(binary, 'base64'))
    const { fill } = new WebAssembly.Instance(module, { node: { memory } }).exports
    return { memory: Buffer.from(memory.buffer), fill }
  } catch {
    return false
  }
})

/** Without WebAssembly, it is faster to render a string and encode that than to fill a draft. */
export function hasWebAssembly(): boolean {
  return getInstance() !== false
}

/** Returns the draft with each slot replaced by its share of `texts`. The next call overwrites the result. */
export function fillSlots(draft: Buffer, texts: string): Buffer {
  const instance = getInstance()
  // Node copies UTF-16 faster to an even address.
  const textsAt = 2 * Math.ceil((draft.length + SPARE) / 2)
  const resultAt = textsAt + 2 * texts.length + SPARE
  if (!instance || resultAt + draft.length + MAX_BYTES_PER_UNIT * texts.length + SPARE > MEMORY_SIZE)
    return fillOneByOne(draft, texts)

  const { memory, fill } = instance
  memory.set(draft)
  memory.write(texts, textsAt, 'utf16le')
  return memory.subarray(resultAt, fill(draft.length, textsAt, resultAt))
}

/** Does the same for a draft of any size. */
export function fillOneByOne(draft: Buffer, texts: string): Buffer {
  const pieces: Buffer[] = []
  let copied = 0
  let textStart = 0
  for (let slot = draft.indexOf(SLOT_MARK); slot !== -1; slot = draft.indexOf(SLOT_MARK, copied)) {
    const bits = draft.readUInt32LE(slot + 1)
    const text = texts.slice(textStart, textStart + (bits >>> 1))
    pieces.push(draft.subarray(copied, slot), Buffer.from(bits & 1 ? escapeHtml(text) : text))
    copied = slot + SLOT_SIZE
    textStart += text.length
  }
  return Buffer.concat([...pieces, draft.subarray(copied)])
}

import type { Prelude } from './prelude.ts'

/** Longer text is copied from a buffer, which is faster than that many stores. */
const MAX_STORED = 160

/**
 * Generates the statement that prints static text as bytes. Each store writes eight of them, as the number that has
 * those bits. No NaN, whose bits V8 may change, is valid UTF-8. The last store runs over the end, into free room.
 */
export function storeText(text: string, prelude: Prelude): string {
  const bytes = Buffer.from(text)
  const otherwise = `__out.constant(${prelude.encoded(text)}, ${JSON.stringify(text)});`
  if (bytes.length > MAX_STORED) return otherwise

  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 8) * 8)
  const stores = Array.from({ length: padded.length / 8 }, (_, index) => {
    return `__view.setFloat64(__at + ${index * 8}, ${padded.readDoubleLE(index * 8)}, true);`
  })
  return `{ const __at = __out.at;
    if (__at + ${padded.length} <= __out.limit) { const __view = __out.view; ${stores.join(' ')} __out.at = __at + ${bytes.length}; }
    else ${otherwise} }`
}

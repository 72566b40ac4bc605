import { markAsUntransferable } from 'node:worker_threads'

const BLOCK_SIZE = 128 * 1024
/** A Buffer keeps its whole block alive, so this also bounds the waste at the end of a block. */
const MAX_POOLED = BLOCK_SIZE / 4

let block = new ArrayBuffer(0)
let used = 0

/**
 * `Buffer.allocUnsafe` cuts small Buffers from a pool, and asks the system for each one of 4 KB or more, as most pages
 * are. This is such a pool for pages. No part of a block is handed out twice.
 */
export function allocate(size: number): Buffer {
  if (size < Buffer.poolSize / 2 || size > MAX_POOLED) return Buffer.allocUnsafe(size)
  if (used + size > block.byteLength) {
    block = Buffer.allocUnsafeSlow(BLOCK_SIZE).buffer as ArrayBuffer
    // Sending one page to a worker thread must not take the others along.
    markAsUntransferable(block)
    used = 0
  }
  const buffer = Buffer.from(block, used, size)
  used += Math.ceil(size / 8) * 8
  return buffer
}

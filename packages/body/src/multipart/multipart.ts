import { FieldTree, type RequestNotes } from '@pagewright/core'
import { quote, TextError } from '../errors.ts'
import { cleanFilename, keepRelativePath } from '../files/relative-path.ts'
import type { Spool } from '../files/spool.ts'
import { parseSafeName } from '../form/name.ts'
import type { Limits } from '../limits.ts'
import { ByteBuffer } from '../read/bytes.ts'
import { type Payload, readChunks } from '../read/payload.ts'
import {
  decodeDocument,
  detectBomCharset,
  isUtf16,
  parseCharset,
  toAsciiCompatible,
  tryDecode,
} from '../text/charset.ts'
import { DiscardedUpload, Overflow } from './overflow.ts'
import { decodeName } from './part-info.ts'
import { type Part, Parts } from './parts.ts'
import { Splitter } from './splitter.ts'

const CHARSET_FIELD = Buffer.from('_charset_')

type ToFile = (content: Exclude<Part['content'], ByteBuffer>, name: string, type: string) => Promise<File>

export interface MultipartBody {
  payload: Payload
  boundary: string | undefined
  charset: string | undefined
  defaultCharset: string
  limits: Limits
  spool: Spool
  formNotes: RequestNotes | undefined
}

export async function parseMultipart(body: MultipartBody): Promise<object> {
  const { payload, boundary, charset, defaultCharset, limits, spool } = body
  // No browser compresses a form, and `rawBody` would keep the bytes that are to be thrown away.
  const overflow = new Overflow(limits, body.formNotes, !payload.coding && !payload.keep)
  const parts = new Parts(limits, spool, overflow)
  const limit = { bytes: limits.uploadSize + overflow.allowance, exceeded: () => overflow.createError('uploadSize') }
  let received = 0

  // An empty body is an empty form, with or without a boundary.
  let splitter: Splitter | undefined
  await readChunks(payload, limit, async (chunk) => {
    splitter ??= new Splitter(boundary, limits.bodySize)
    for (const piece of splitter.split(chunk)) {
      const writing = parts.take(piece)
      if (writing) await writing
    }
    // The allowance is for files alone. The margin is for the text that follows a file which has filled the upload.
    received += chunk.length
    if (received - overflow.discarded > limits.uploadSize + limits.bodySize) throw limit.exceeded()
  })
  splitter?.end()
  await spool.flush()

  const toFile: ToFile = (content, name, type) =>
    content instanceof DiscardedUpload ? overflow.createStandIn(content, name, type, spool) : content.toFile(name, type)
  return buildForm(parts.list, charset ?? findCharsetPart(parts.list) ?? defaultCharset, limits.depth, toFile)
}

function findCharsetPart(parts: Part[]): string | undefined {
  for (const { info, content } of parts) {
    if (content instanceof ByteBuffer && content.length > 0 && info.name.bytes.equals(CHARSET_FIELD)) {
      return toAsciiCompatible(parseCharset(content.join().toString('latin1')))
    }
  }
  return undefined
}

async function buildForm(parts: Part[], charset: string, depth: number, toFile: ToFile): Promise<object> {
  const tree = new FieldTree<string | File>()
  const headerCharset = toAsciiCompatible(charset)
  for (const { info, content } of parts) {
    const { filename } = info
    const name = decodeName(info.name, headerCharset)
    const path = parseSafeName(name, depth)
    if (content instanceof ByteBuffer) {
      tree.add(path, decodeTextPart(name, content.join(), info.charset ?? charset))
    } else if (filename && (filename.bytes.length > 0 || content.size > 0)) {
      const sent = decodeName(filename, headerCharset)
      tree.add(path, keepRelativePath(await toFile(content, cleanFilename(sent), info.type), sent))
    }
  }
  return tree.toObject()
}

/** A leading U+FEFF in UTF-8 is part of the value, as in a URL-encoded form. A UTF-16 byte-order mark is removed. */
function decodeTextPart(name: string, bytes: Buffer, charset: string): string {
  const text = isUtf16(charset) ? undefined : tryDecode(bytes, charset)
  if (text !== undefined) return text

  const subject = `The field ${quote(name)}`
  const actual = detectBomCharset(bytes) ?? charset
  if (!isUtf16(actual)) throw new TextError(subject, charset)
  return decodeDocument(bytes, actual, subject)
}

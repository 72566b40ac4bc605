import { quote, TextError, UploadSizeError } from '../errors.ts'
import type { Spool } from '../files/spool.ts'
import { checkedPathOf } from '../form/name.ts'
import { Tree } from '../form/tree.ts'
import { formatSize, type Limits } from '../limits.ts'
import { Bytes } from '../read/bytes.ts'
import { type Payload, readChunks } from '../read/payload.ts'
import {
  asciiCompatible,
  declaredCharset,
  decodeDocument,
  isUtf16,
  markedCharset,
  tryDecode,
  UTF_8,
} from '../text/charset.ts'
import { cleanFilename, decodeName } from './head.ts'
import { type Part, Parts } from './parts.ts'
import { Splitter } from './splitter.ts'

const CHARSET_FIELD = Buffer.from('_charset_')

export interface MultipartBody {
  payload: Payload
  boundary: string | undefined
  charset: string | undefined
  limits: Limits
  spool: Spool
}

export async function parseMultipart({ payload, boundary, charset, limits, spool }: MultipartBody): Promise<object> {
  const parts = new Parts(limits, spool)
  const limit = { bytes: limits.uploadSize, exceeded: () => new UploadSizeError(formatSize(limits.uploadSize)) }

  // An empty body is an empty form, with or without a boundary.
  let splitter: Splitter | undefined
  await readChunks(payload, limit, async (chunk) => {
    splitter ??= new Splitter(boundary, limits.bodySize)
    for (const piece of splitter.split(chunk)) {
      const writing = parts.take(piece)
      if (writing) await writing
    }
  })
  splitter?.end()
  await spool.flush()

  return formOf(parts.list, charset ?? charsetField(parts.list) ?? UTF_8, limits.depth)
}

function charsetField(parts: Part[]): string | undefined {
  for (const { head, content } of parts) {
    if (content instanceof Bytes && content.length > 0 && head.name.bytes.equals(CHARSET_FIELD)) {
      return asciiCompatible(declaredCharset(content.join().toString('latin1')))
    }
  }
  return undefined
}

async function formOf(parts: Part[], charset: string, depth: number): Promise<object> {
  const tree = new Tree<string | File>()
  const headerCharset = asciiCompatible(charset)
  for (const { head, content } of parts) {
    const { filename } = head
    const name = decodeName(head.name, headerCharset)
    const path = checkedPathOf(name, depth)
    if (content instanceof Bytes) {
      tree.add(path, decodeField(name, content.join(), head.charset ?? charset))
    } else if (filename && (filename.bytes.length > 0 || content.size > 0)) {
      tree.add(path, await content.toFile(cleanFilename(decodeName(filename, headerCharset)), head.type))
    }
  }
  return tree.toObject()
}

/** U+FEFF at the start of UTF-8 is part of the value, as it is in a URL-encoded form. A mark of UTF-16 is not. */
function decodeField(name: string, bytes: Buffer, charset: string): string {
  const text = isUtf16(charset) ? undefined : tryDecode(bytes, charset)
  if (text !== undefined) return text

  const subject = `The field ${quote(name)}`
  const actual = markedCharset(bytes) ?? charset
  if (!isUtf16(actual)) throw new TextError(subject, charset)
  return decodeDocument(bytes, actual, subject)
}

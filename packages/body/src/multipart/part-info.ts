import { EncodingError, MultipartError, quote, TextError } from '../errors.ts'
import { parseCharset, tryDecode, UTF_8 } from '../text/charset.ts'
import { parseHeader } from '../text/parameters.ts'
import { percentDecode } from '../text/percent.ts'
import type { PartHeaders } from './splitter.ts'

/** A name that is not yet decoded. The `_charset_` field may be the last part, so names are decoded at the end. */
export interface RawName {
  bytes: Buffer
  charset?: string
}

/** What the headers of a part say. */
export interface PartInfo {
  name: RawName
  /** Only a file has a file name, which may be empty. */
  filename?: RawName
  type: string
  /** The charset of a text field's value. A file's bytes are never decoded. */
  charset?: string
}

export function parsePartInfo(headers: PartHeaders): PartInfo {
  const header = headers.get('content-disposition')
  if (header === undefined) throw new MultipartError('a part has no Content-Disposition')
  const disposition = parseHeader(header)
  const name = disposition?.type === 'form-data' ? readNameParameter(disposition.parameters, 'name') : undefined
  if (!disposition || !name) {
    throw new MultipartError(`the Content-Disposition ${quote(header)} is not of the form: form-data; name="…"`)
  }

  const transfer = headers.get('content-transfer-encoding')?.trim()
  if (transfer && !/^(?:7bit|8bit|binary)$/i.test(transfer)) {
    throw new EncodingError('Content-Transfer-Encoding', quote(transfer), 'binary')
  }

  const content = parseHeader(headers.get('content-type') ?? '')
  const type = content?.type ?? ''
  // Some clients leave out a file name that is empty.
  const nameless = type === 'application/octet-stream' ? { bytes: Buffer.alloc(0) } : undefined
  const filename = readNameParameter(disposition.parameters, 'filename') ?? nameless
  return { name, filename, type, charset: filename ? undefined : parseCharset(content?.parameters.get('charset')) }
}

function readNameParameter(parameters: Map<string, string>, key: string): RawName | undefined {
  const extended = parameters.get(`${key}*`)
  if (extended !== undefined) {
    const [, label, encoded = extended] = /^([^']*)'[^']*'(.*)$/.exec(extended) ?? []
    return { bytes: percentDecode(encoded), charset: parseCharset(label) ?? UTF_8 }
  }
  // Browsers escape only the quote, CR and LF. Any other `%` is part of the name.
  const binary = parameters.get(key)?.replace(/%(?:22|0D|0A)/g, decodeURIComponent)
  return binary === undefined ? undefined : { bytes: Buffer.from(binary, 'latin1') }
}

export function decodeName(name: RawName, formCharset: string): string {
  const charset = name.charset ?? formCharset
  const text = tryDecode(name.bytes, charset)
  if (text === undefined) throw new TextError(`The name ${quote(name.bytes.toString())}`, charset)
  return text
}

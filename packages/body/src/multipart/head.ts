import { EncodingError, MultipartError, quote, TextError } from '../errors.ts'
import { declaredCharset, tryDecode, UTF_8 } from '../text/charset.ts'
import { parseHeader } from '../text/parameters.ts'
import { percentDecode } from '../text/percent.ts'
import type { PartHeaders } from './splitter.ts'

/** A name as it was sent. The field that gives the form's charset may be the last, so it is decoded at the end. */
export interface RawName {
  bytes: Buffer
  charset?: string
}

/** What the headers of a part say. */
export interface Head {
  name: RawName
  /** Only a file has one. It may be empty. */
  filename?: RawName
  type: string
  /** That of a field's value. A file's bytes are never decoded. */
  charset?: string
}

export function readHead(headers: PartHeaders): Head {
  const header = headers.get('content-disposition')
  if (header === undefined) throw new MultipartError('a part has no Content-Disposition')
  const disposition = parseHeader(header)
  const name = disposition?.type === 'form-data' ? nameIn(disposition.parameters, 'name') : undefined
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
  const filename = nameIn(disposition.parameters, 'filename') ?? nameless
  return { name, filename, type, charset: filename ? undefined : declaredCharset(content?.parameters.get('charset')) }
}

function nameIn(parameters: Map<string, string>, key: string): RawName | undefined {
  const extended = parameters.get(`${key}*`)
  if (extended !== undefined) {
    const [, label, encoded = extended] = /^([^']*)'[^']*'(.*)$/.exec(extended) ?? []
    return { bytes: percentDecode(encoded), charset: declaredCharset(label) ?? UTF_8 }
  }
  // These three are all that a browser escapes. Any other `%` is part of the name.
  const binary = parameters.get(key)?.replace(/%(?:22|0D|0A)/g, decodeURIComponent)
  return binary === undefined ? undefined : { bytes: Buffer.from(binary, 'latin1') }
}

export function decodeName(name: RawName, formCharset: string): string {
  const charset = name.charset ?? formCharset
  const text = tryDecode(name.bytes, charset)
  if (text === undefined) throw new TextError(`The name ${quote(name.bytes.toString())}`, charset)
  return text
}

/**
 * Drops folders and control characters, and composes the accents that macOS sends apart.
 * A file left with no name is called what `FormData` would call it.
 */
export function cleanFilename(filename: string): string {
  const base = filename.slice(Math.max(filename.lastIndexOf('/'), filename.lastIndexOf('\\')) + 1)
  const name = base.replace(/\p{Cc}/gu, '').normalize('NFC')
  return name === '' || name === '.' || name === '..' ? 'blob' : name
}

import { createError } from '@fastify/error'

export const OptionError = createError('PW_BODY_OPTION', 'The body option "%s" %s See docs/reference/body.md#options.')
export const ConsumedError = createError(
  'PW_BODY_CONSUMED',
  'The body was read before it could be parsed. A preParsing hook that reads it must return a new stream.',
)
export const SpoolError = createError(
  'PW_BODY_SPOOL',
  'An upload could not be stored (%s). Check the free space and the permissions of the body option "tempDir".',
)
export const FileGoneError = createError(
  'PW_BODY_FILE_GONE',
  'The upload was removed when its request ended. Await moveFile() before the reply is sent. See docs/reference/body.md#files.',
)
export const FileExistsError = createError(
  'PW_BODY_FILE_EXISTS',
  '%s exists already. Move the file elsewhere, or pass { overwrite: true }.',
)

export const IncompleteError = createError('PW_BODY_INCOMPLETE', 'The body did not arrive whole: %s.', 400)
export const CompressionError = createError('PW_BODY_COMPRESSION', 'The body is not valid %s data: %s.', 400)
export const TextError = createError(
  'PW_BODY_TEXT',
  '%s is not valid %s. Send it as UTF-8, or declare the charset that it has.',
  400,
)
export const NameError = createError('PW_BODY_NAME', 'The name %s could reach a prototype. Use another name.', 400)
export const MultipartError = createError('PW_BODY_MULTIPART', 'The multipart body is malformed: %s.', 400)
export const JsonError = createError('PW_BODY_JSON', 'The body is not valid JSON: %s.', 400)
export const XmlError = createError('PW_BODY_XML', 'The body is not well-formed XML: %s.', 400)
export const EntityError = createError(
  'PW_BODY_XML_ENTITY',
  'The XML %s. Only the five built-in entities and character references are accepted.',
  400,
)

export const BodySizeError = createError('PW_BODY_TOO_LARGE', '%s is larger than the limit of %s (bodySize).', 413)
export const FieldsError = createError(
  'PW_BODY_TOO_MANY_FIELDS',
  'The form has more fields than the limit of %d (fields).',
  413,
)
export const DepthError = createError('PW_BODY_TOO_DEEP', '%s is nested deeper than the limit of %d (depth).', 413)
export const FileSizeError = createError(
  'PW_BODY_FILE_TOO_LARGE',
  'The file %s is larger than the limit of %s (fileSize).',
  413,
)
export const FilesError = createError(
  'PW_BODY_TOO_MANY_FILES',
  'The form has more files than the limit of %d (files).',
  413,
)
export const UploadSizeError = createError(
  'PW_BODY_UPLOAD_TOO_LARGE',
  'The upload as a whole is larger than the limit of %s (uploadSize).',
  413,
)

export const CharsetError = createError('PW_BODY_CHARSET', 'The charset %s is not supported. Send UTF-8.', 415)
export const EncodingError = createError('PW_BODY_ENCODING', 'The %s %s is not supported. Use %s.', 415)

/** Quotes a client's text for an error message, shortened and on one line. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text)
}

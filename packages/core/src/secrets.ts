/** At least 32 bytes, random and private. */
export type Secret = string | Uint8Array

type CreateError = (option: string, reason: string) => Error

const MIN_BYTES = 32

export function checkSecrets(given: unknown, createError: CreateError): readonly Secret[] {
  if (!Array.isArray(given)) return [checkSecret(given, 'secret', createError)]
  if (given.length === 0) throw createError('secret', 'is an empty list')
  return given.map((secret, index) => checkSecret(secret, `secret[${index}]`, createError))
}

function checkSecret(secret: unknown, option: string, createError: CreateError): Secret {
  if (secret === undefined || secret === null) throw createError(option, 'is missing')
  if (typeof secret !== 'string' && !(secret instanceof Uint8Array)) {
    throw createError(option, 'must be a string or a Buffer')
  }
  const bytes = Buffer.byteLength(secret)
  if (bytes < MIN_BYTES) throw createError(option, `has ${bytes} bytes and needs at least ${MIN_BYTES}`)
  return secret
}

// How @fastify/session names and stores a session.
// Up to 11.1 it signs the store's key. From 11.2 on the key outlives regenerate(), so it signs the key and a generation,
// and a cookie opens only a record of its generation.
import type { OldSession, StoredData, StoredId } from './source.ts'

export const FORMAT_TAG = '@fastify/session:'
const PAIR_TAG = `${FORMAT_TAG}v1.`

/** Returns `undefined` for anything but the pair of 11.2. */
export function readIdPair(signed: string): StoredId | undefined {
  if (!signed.startsWith(PAIR_TAG)) return undefined
  try {
    const pair: unknown = JSON.parse(Buffer.from(signed.slice(PAIR_TAG.length), 'base64url').toString())
    if (!Array.isArray(pair) || pair.length !== 2 || pair.some((each) => typeof each !== 'string')) return undefined
    return { key: pair[0], generation: pair[1] }
  } catch {
    return undefined
  }
}

/** A record from before 11.2 has its key as its generation. */
export function hasGeneration(stored: StoredData, { key, generation }: StoredId): boolean {
  return (Object(stored.__fastifySessionMetadata).generation ?? key) === generation
}

/** Like the plugin, this ignores an id that was stored with the data. */
export function fromFastify(stored: StoredData): OldSession | undefined {
  const { cookie, sessionId, encryptedSessionId, __fastifySessionMetadata, ...data } = stored
  const expiresAt = (cookie?.expires && new Date(cookie.expires).getTime()) || undefined
  return expiresAt !== undefined && expiresAt <= Date.now() ? undefined : { data, expiresAt }
}

// @fastify/secure-session: the data is encrypted in the cookie. The app's own copy of that plugin opens it.
import { require } from '@pagewright/core'
import type { FastifyInstance, FastifyPluginCallback } from 'fastify'
import { OptionError } from '../errors.ts'
import type { FromSecureSession } from '../settings/from-options.ts'
import type { Source } from './source.ts'

type Decode = (cookie: string) => { data(): Record<string, unknown>; get(key: string): unknown } | null

/** That plugin's default, in seconds. */
const EXPIRY = 86_401

/** The name is computed, so that a bundler does not ask every app for a package that few have. */
const load = (name: string) => require(name)

export async function createSecureSource(app: FastifyInstance, from: FromSecureSession): Promise<Source> {
  const decode = await createDecoder(app, from)
  return {
    cookieName: from.cookieName || from.sessionName || 'session',
    verify(value) {
      // `cookie.signed` adds a signature after a dot. The encryption already proves who made the cookie.
      const [sealed = ''] = value.split('.', 1)
      let session: ReturnType<Decode>
      try {
        session = decode(sealed)
      } catch {
        // The plugin throws only if the key fits and the content is not what it expects.
        return { id: sealed, isUnusual: true, read: () => undefined, end() {} }
      }
      if (!session) return undefined
      const expiresAt = (Number(session.get('__ts')) + Number(from.expiry || EXPIRY)) * 1000
      // Many texts decode to the same nonce, and each of them opens.
      const id = Buffer.from(sealed.split(';')[1] as string, 'base64').toString('base64')
      return { id, read: () => ({ data: session.data(), expiresAt }), end() {} }
    },
  }
}

async function createDecoder(app: FastifyInstance, { key, secret, salt, expiry }: FromSecureSession): Promise<Decode> {
  let plugin: FastifyPluginCallback<Record<string, unknown>>
  try {
    plugin = load('@fastify/secure-session')
  } catch (cause) {
    const reason = 'needs @fastify/secure-session, which could not be loaded. Keep it in the dependencies of the app.'
    throw new OptionError('from', reason, { cause })
  }

  let owner = app
  // In a scope without routes, its hooks never run.
  await app.register(async function oldSessions(scope) {
    try {
      await scope.register(plugin, { key, secret, salt, expiry, sessionName: 'oldSession' })
    } catch (cause) {
      throw new OptionError('from', `was refused by @fastify/secure-session: ${(cause as Error).message}.`, { cause })
    }
    owner = scope
  })
  return (owner as unknown as { decodeSecureSession: Decode }).decodeSecureSession
}

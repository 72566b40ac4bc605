import { mkdir } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import type { Readable } from 'node:stream'
import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { OptionError } from './errors.ts'
import { linger } from './fastify/connection.ts'
import { addParser, removeParser } from './fastify/parsers.ts'
import { watchReplies } from './fastify/replies.ts'
import { watchRoutes } from './fastify/routes.ts'
import { watchSpools } from './fastify/spools.ts'
import type { Spool } from './files/spool.ts'
import { FORMATS, type Format } from './formats.ts'
import { absolutePath, type BodyOptions, checkOptions, type RouteBodyOptions } from './options.ts'
import { Bytes } from './read/bytes.ts'
import type { Payload } from './read/payload.ts'
import { declaredCharset } from './text/charset.ts'
import { parseHeader } from './text/parameters.ts'

declare module 'fastify' {
  interface FastifyRequest {
    /** The bytes of the body, inflated but not decoded. Only on a route with `config: { body: { raw: true } }`. */
    rawBody?: Buffer
  }
  interface FastifyContextConfig {
    body?: RouteBodyOptions
  }
}

async function register(app: FastifyInstance, options: BodyOptions): Promise<void> {
  checkOptions(options)
  const settingsOf = watchRoutes(app, options.limits)
  const findReply = watchReplies(app)
  const openSpool = watchSpools(app, await tempDirOf(options))
  const { onProtoPoisoning, onConstructorPoisoning } = app.initialConfig
  const poisoning = { protoAction: onProtoPoisoning, constructorAction: onConstructorPoisoning }

  async function parse(format: Format, request: FastifyRequest, stream: Readable): Promise<unknown> {
    if (request.is404) return undefined
    let spool: Spool | undefined
    try {
      const { limits, raw } = settingsOf(request)
      const payload = payloadOf(request, stream, raw ? new Bytes() : undefined)
      const parameters = parseHeader(request.headers['content-type'] ?? '')?.parameters
      const body = await format.parse({
        payload,
        charset: declaredCharset(parameters?.get('charset')),
        boundary: parameters?.get('boundary'),
        limits,
        poisoning,
        openSpool: () => (spool = openSpool(request, findReply(request))),
      })
      if (payload.copy) request.rawBody = payload.copy.join()
      return body
    } catch (error) {
      linger(request, findReply(request))
      // The request may stay open for a while. If this fails, it is tried again and logged when the request ends.
      spool?.remove().catch(() => {})
      throw error
    }
  }

  for (const format of FORMATS) {
    if (options[format.name] === false) removeParser(app, format)
    else addParser(app, format, (request: FastifyRequest, stream: Readable) => parse(format, request, stream))
  }
}

function payloadOf({ raw, headers }: FastifyRequest, stream: Readable, copy: Bytes | undefined): Payload {
  // The headers no longer describe a stream that a preParsing hook has replaced, such as one it has inflated.
  if (stream !== raw) return { stream, copy }
  const length = headers['content-length']
  return { stream, copy, length: length ? Number(length) : undefined, coding: headers['content-encoding'] }
}

async function tempDirOf({ tempDir }: BodyOptions): Promise<string> {
  if (tempDir === undefined) return tmpdir()
  const path = absolutePath(tempDir)
  await mkdir(path, { recursive: true }).catch((error) => {
    throw new OptionError('tempDir', `must be a folder, and ${path} could not be made one (${error.code}).`)
  })
  return path
}

/**
 * Parses forms, uploads, JSON, XML and text into `request.body`.
 *
 * @example
 * await app.register(body, { limits: { fileSize: '5MB' } })
 * app.post('/orders', (request) => request.body.rows[0].sku)
 */
export const body: FastifyPluginAsync<BodyOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/body',
})

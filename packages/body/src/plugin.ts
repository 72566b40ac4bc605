import { mkdir } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import type { Readable } from 'node:stream'
import { findNotes, getNotes, toAbsolutePath } from '@pagewright/core'
import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { OptionError } from './errors.ts'
import { drainBeforeClosing } from './fastify/connection.ts'
import { type BodyOptions, checkOptions, type RouteBodyOptions } from './fastify/options.ts'
import { addParser, removeParser } from './fastify/parsers.ts'
import { watchReplies } from './fastify/replies.ts'
import { watchRoutes } from './fastify/routes.ts'
import { watchSpools } from './fastify/spools.ts'
import type { Spool } from './files/spool.ts'
import { FORMATS, type Format } from './formats.ts'
import type { Payload } from './read/payload.ts'
import { parseCharset } from './text/charset.ts'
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
  const getSettings = watchRoutes(app, options.limits)
  const findReply = watchReplies(app)
  const openSpool = watchSpools(app, await prepareTempDir(options))
  const { onProtoPoisoning, onConstructorPoisoning } = app.initialConfig
  const poisoning = { protoAction: onProtoPoisoning, constructorAction: onConstructorPoisoning }

  async function parse(format: Format, request: FastifyRequest, stream: Readable): Promise<unknown> {
    if (request.is404) return undefined
    let spool: Spool | undefined
    try {
      const { limits, raw, defaultCharset, reportInForm } = getSettings(request)
      const payload = createPayload(request, stream, raw ? (bytes) => (request.rawBody = bytes) : undefined)
      const parameters = parseHeader(request.headers['content-type'] ?? '')?.parameters
      return await format.parse({
        payload,
        charset: parseCharset(parameters?.get('charset')),
        defaultCharset,
        boundary: parameters?.get('boundary'),
        limits,
        poisoning,
        formNotes: (reportInForm ?? findNotes(request.raw)?.explainOversize) ? getNotes(request.raw) : undefined,
        openSpool: () => (spool = openSpool(request, findReply(request))),
      })
    } catch (error) {
      drainBeforeClosing(request, findReply(request))
      // The request may stay open for a while, so its files are removed now. If that fails, it is retried and logged
      // when the request ends.
      spool?.remove().catch(() => {})
      throw error
    }
  }

  for (const format of FORMATS) {
    if (options[format.name] === false) removeParser(app, format)
    else addParser(app, format, (request: FastifyRequest, stream: Readable) => parse(format, request, stream))
  }
}

function createPayload({ raw, headers }: FastifyRequest, stream: Readable, keep: Payload['keep']): Payload {
  // If a preParsing hook has replaced the stream, for example to decompress it, the headers no longer describe it.
  if (stream !== raw) return { stream, keep }
  const length = headers['content-length']
  return { stream, keep, length: length ? Number(length) : undefined, coding: headers['content-encoding'] }
}

async function prepareTempDir({ tempDir }: BodyOptions): Promise<string> {
  if (tempDir === undefined) return tmpdir()
  const path = toAbsolutePath(tempDir)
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

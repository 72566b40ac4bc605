import { join } from 'node:path'
import { createGunzip, gzipSync } from 'node:zlib'
import formbody from '@fastify/formbody'
import fastifyMultipart from '@fastify/multipart'
import { describe, expect, test } from 'vitest'
import body from '../src/index.ts'
import {
  appWith,
  digest,
  echo,
  emptyApp,
  FORM,
  field,
  file,
  folderWith,
  latin1,
  MB,
  MULTIPART,
  multipart,
  refusal,
  send,
} from './support.js'

const nested = { body: { a: { b: '1' } } }
const samples = {
  urlencoded: [FORM, 'a[b]=1'],
  multipart: [MULTIPART, multipart(field('a[b]', '1'))],
  json: ['application/ld+json', '{"a":{"b":"1"}}'],
  xml: ['text/xml', '<a><b>1</b></a>'],
}

describe.each(['before', 'after'])('with what the app adds %s the plugin', (order) => {
  async function appAdding(add) {
    const app = emptyApp()
    if (order === 'before') await add(app)
    await app.register(body)
    if (order === 'after') await add(app)
    return app.post('/', echo)
  }

  test('@fastify/formbody keeps URL-encoded forms', async () => {
    const app = await appAdding((app) => app.register(formbody))
    expect(await send(app, ...samples.urlencoded)).toEqual({ body: { 'a[b]': '1' } })
    expect(await send(app, ...samples.multipart)).toEqual(nested)
  })

  test('@fastify/multipart keeps uploads', async () => {
    const app = await appAdding((app) => app.register(fastifyMultipart))
    app.post('/old', async (request) => [String(await (await request.file()).toBuffer())])
    expect(await send(app, MULTIPART, multipart(file('f', 'f', 'content')), { url: '/old' })).toEqual(['content'])
    expect(await send(app, ...samples.urlencoded)).toEqual(nested)
  })

  test.each(['application/json', 'text/plain', 'text/xml'])('a parser for %s stays', async (type) => {
    const app = await appAdding(async (app) => void app.addContentTypeParser(type, async () => 'own'))
    expect(await send(app, `${type}; charset=utf-8`, '1')).toEqual({ body: 'own' })
    expect(await send(app, ...samples.json)).toEqual(nested)
  })

  test('a route has its own limits and raw body', async () => {
    const options = { bodyLimit: 10, config: { body: { raw: true, fields: 1 } } }
    const app = await appAdding(async (app) => void app.post('/own', options, async ({ rawBody }) => [String(rawBody)]))
    const post = (payload) => send(app, FORM, payload, { url: '/own' })
    expect(await post('a=%31')).toEqual(['a=%31'])
    expect(await post('a&b')).toEqual(refusal(413, 'TOO_MANY_FIELDS'))
    expect(await post('a=123456789')).toEqual(refusal(413, 'TOO_LARGE', '10 bytes'))
  })
})

test.each(Object.keys(samples))('%s can be turned off alone', async (off) => {
  const app = await appWith({ [off]: false })
  for (const [format, sample] of Object.entries(samples)) {
    expect(await send(app, ...sample)).toMatchObject(format === off ? { statusCode: 415 } : nested)
  }
})

test("JSON and text that are turned off are Fastify's again, also under an outer registration", async () => {
  const off = { json: false, text: false, xml: false }
  const app = await appWith()
  await app.register(async (child) => {
    await child.register(body, off)
    child.post('/child', echo)
  })

  for (const [target, url] of [
    [await appWith(off), '/'],
    [app, '/child'],
  ]) {
    expect(await send(target, 'application/json', '', { url })).toHaveProperty('code', 'FST_ERR_CTP_EMPTY_JSON_BODY')
    expect(await send(target, 'text/plain; charset=klingon', 'x', { url })).toEqual({ body: 'x' })
    expect(await send(target, ...samples.xml, { url })).toHaveProperty('statusCode', 415)
  }
  expect(await send(app, ...samples.xml)).toEqual(nested)
})

test('a child can register it again with limits of its own', async () => {
  const app = await appWith()
  await app.register(async (child) => {
    await child.register(body, { limits: { depth: 0 } })
    child.post('/child', echo)
  })
  expect(await send(app, ...samples.multipart, { url: '/child' })).toEqual(refusal(413, 'TOO_DEEP'))
  expect(await send(app, ...samples.multipart)).toEqual(nested)
})

test('JSON Schema coerces the strings of a form', async () => {
  const schema = { body: { type: 'object', properties: { ids: { type: 'array', items: { type: 'integer' } } } } }
  expect(await send(await appWith({}, { schema }), FORM, 'ids[]=1&ids[]=2')).toEqual({ body: { ids: [1, 2] } })
})

describe('rawBody', () => {
  const handler = async ({ rawBody }) => ({ raw: rawBody && digest(rawBody) })
  const route = { config: { body: { raw: true } }, handler }

  test.each([
    ['application/json', '\uFEFF{ "a" : 1 }\n'],
    ['text/plain; charset=latin1', latin1('é')],
    [FORM, ''],
    [MULTIPART, multipart(file('f', 'f', 'x'.repeat(MB)))],
  ])('has the exact bytes of %s, after inflating', async (type, payload) => {
    const app = await appWith({}, route)
    const zipped = { headers: { 'content-encoding': 'gzip' } }
    expect(await send(app, type, payload)).toEqual({ raw: digest(payload) })
    expect(await send(app, type, gzipSync(payload), zipped)).toEqual({ raw: digest(payload) })
  })

  test('is not kept unless the route asks', async () => {
    expect(await send(await appWith({}, { handler }), FORM, 'a=1')).toEqual({})
  })
})

describe('a preParsing hook', () => {
  test('that inflates the body is not followed by a second inflating', async () => {
    const app = await appWith({}, { preParsing: async (_request, _reply, payload) => payload.pipe(createGunzip()) })
    const zipped = { headers: { 'content-encoding': 'gzip' } }
    expect(await send(app, FORM, gzipSync('a[b]=1'), zipped)).toEqual(nested)
    expect(await send(app, FORM, 'a[b]=1', zipped)).toEqual(refusal(400, 'INCOMPLETE', 'header'))
  })

  test('that uses up the body gets an error, not a request that hangs', async () => {
    const app = await appWith({}, { preParsing: async (_request, _reply, payload) => void (await payload.toArray()) })
    expect(await send(app, FORM, 'a=1')).toEqual(refusal(500, 'CONSUMED'))
  })
})

describe('a wrong option', () => {
  test.each([
    [{ limit: {} }, '"limit" does not exist. The options are: limits, '],
    [{ fileSize: '1MB' }, "{ limits: { fileSize: '1MB' } }"],
    [{ xml: 'no' }, '"xml" must be of type boolean'],
    [{ limits: null }, '"limits" must be of type object'],
    [{ limits: { filesize: 1 } }, '"limits.filesize" does not exist. The limits are: bodySize, '],
    [{ limits: { fileSize: '5 furlongs' } }, "a size such as '25MB', not '5 furlongs'"],
    [{ limits: { files: '5' } }, "a whole number, not '5'"],
    [{ limits: { depth: -1 } }, 'not -1'],
    [{ limits: { bodySize: Number.NaN } }, 'not NaN'],
  ])('%j stops the boot', async (options, message) => {
    await expect(appWith(options)).rejects.toEqual(refusal(500, 'OPTION', message))
  })

  test('for tempDir stops the boot', async () => {
    const tempDir = join(folderWith({ taken: '' }), 'taken')
    await expect(appWith({ tempDir })).rejects.toEqual(refusal(500, 'OPTION', tempDir))
  })

  test.each([
    [{ rawBody: true }, '"config.body.rawBody of /" does not exist'],
    [{ raw: 'yes' }, '"config.body.raw of /" must be of type boolean'],
    [{ limits: { fields: 1.5 } }, '"config.body.limits.fields of /" must be a whole number'],
  ])('%j of a route stops the boot', async (options, message) => {
    await expect(appWith({}, { config: { body: options } })).rejects.toEqual(refusal(500, 'OPTION', message))
  })
})

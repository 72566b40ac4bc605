import { describe, expect, test } from 'vitest'
import { appWith, FORM, listen, MULTIPART, refusal, send } from './support.js'

test.each([
  [FORM, {}],
  [MULTIPART, {}],
  ['multipart/form-data', {}],
  ['application/json', undefined],
  ['application/xml', undefined],
  ['text/plain', ''],
])('an empty %s body gives %j', async (type, body) => {
  const app = await appWith()
  expect(await send(app, type, '')).toEqual({ body })
  expect(await send(app, type, undefined, { method: 'DELETE' })).toEqual({ body })
  expect(await send(app, type, '', { headers: { 'content-encoding': 'gzip' } })).toEqual({ body })
})

test.each(['application/json-seq', 'application/xml-dtd', 'text/csv', 'image/png; x="a+json"', 'multipart/mixed'])(
  '%s is left to Fastify, which refuses it',
  async (type) => {
    expect(await send(await appWith(), type, '1')).toHaveProperty('code', 'FST_ERR_CTP_INVALID_MEDIA_TYPE')
  },
)

describe('JSON', () => {
  test.each(['application/json', 'application/vnd.api+json', 'text/json'])('is read as %s', async (type) => {
    expect(await send(await appWith(), type, '{"a":[1,null]}')).toEqual({ body: { a: [1, null] } })
  })

  test.each([null, 0, false, 'text'])('may be the bare value %j', async (body) => {
    expect(await send(await appWith(), 'application/json', JSON.stringify(body))).toEqual({ body })
  })

  test('that is malformed is refused with the place', async () => {
    expect(await send(await appWith(), 'application/json', '{"a":1,}')).toEqual(refusal(400, 'JSON', 'position 7'))
  })

  test.each([
    ['{"__proto__":{"x":1}}', 'onProtoPoisoning'],
    ['{"constructor":{"prototype":{"x":1}}}', 'onConstructorPoisoning'],
  ])('%s is refused, unless %s says otherwise', async (json, option) => {
    expect(await send(await appWith(), 'application/json', json)).toEqual(refusal(400, 'JSON', 'prototype'))
    expect(await send(await appWith({}, {}, { [option]: 'remove' }), 'application/json', json)).toEqual({ body: {} })
  })

  test('may be 500 levels deep, whatever the limit of forms', async () => {
    const app = await appWith()
    const nested = (depth) => `${'['.repeat(depth)}1${']'.repeat(depth)}`
    expect(await send(app, 'application/json', nested(500))).toEqual({ body: JSON.parse(nested(500)) })
    for (const depth of [501, 100_000]) {
      expect(await send(app, 'application/json', nested(depth))).toEqual(refusal(413, 'TOO_DEEP', 'limit of 500'))
    }
  })
})

describe('XML', () => {
  const post = async (xml, type = 'application/xml') => send(await appWith(), type, xml)

  test.each(['text/xml', 'application/soap+xml; action="urn:a"'])('is read as %s', async (type) => {
    expect(await post('<a>1</a>', type)).toEqual({ body: { a: '1' } })
  })

  test.each([
    ['<a/>', { a: '' }],
    ['<a> 007 </a>', { a: ' 007 ' }],
    ['<a id="7"/>', { a: { '@id': '7' } }],
    ['<a id="7">x</a>', { a: { '@id': '7', '#text': 'x' } }],
    ['<a>\r\n\t<b>1</b>\r\n\t<c/>\r\n\t<b>2</b><b>3</b>\r\n</a>', { a: { b: ['1', '2', '3'], c: '' } }],
    ['<a>one <b>two</b> three</a>', { a: { b: 'two', '#text': 'one  three' } }],
    ['<a>1\r\n2\r3&#13;</a>', { a: '1\n2\n3\r' }],
    ['<a>&lt;&amp;&#233;&#x1F600;<![CDATA[<!ENTITY &x;]]></a>', { a: '<&é😀<!ENTITY &x;' }],
    ['<?xml version="1.0"?><!-- c --><?app x?><a>1<!-- c -->2</a>', { a: '12' }],
    ['<s:a xmlns:s="urn:s"><s:b/></s:a>', { 's:a': { '@xmlns:s': 'urn:s', 's:b': '' } }],
    ['<a __proto__="1"><toString>2</toString></a>', { a: { '@__proto__': '1', toString: '2' } }],
  ])('%j has its shape', async (xml, body) => {
    expect(await post(xml)).toEqual({ body })
  })

  test.each(['<a><b></a>', '<a>', '<a/><b/>', 'text', '<a b=1/>', '<a>R&D</a>', '<a>\0</a>', `<${'a'.repeat(999)}>`])(
    'case %# of what is not well-formed is refused with the place',
    async (xml) => {
      const answer = await post(xml)
      expect(answer).toEqual(refusal(400, 'XML', '(line 1, column'))
      expect(answer.message.length).toBeLessThan(250)
    },
  )

  test.each([
    '<!DOCTYPE a [<!ENTITY x "1">]><a/>',
    '<!DOCTYPE a [<!ENTITY x "1"><!ENTITY y "&x;&x;">]><a b="&y;"/>',
    '<a>&nbsp;</a>',
    '<a>&constructor;</a>',
  ])('%s is refused for its entities', async (xml) => {
    expect(await post(xml)).toEqual(refusal(400, 'XML_ENTITY'))
  })

  test('never fetches what a document points to', async () => {
    const app = await appWith()
    let fetched = 0
    app.get('/a.dtd', async () => ++fetched)
    const url = `${await listen(app)}/a.dtd`

    expect(await send(app, 'text/xml', `<!DOCTYPE a SYSTEM "${url}"><a/>`)).toEqual({ body: { a: '' } })
    const entity = `<!DOCTYPE a [<!ENTITY x SYSTEM "${url}">]><a>&x;</a>`
    expect(await send(app, 'text/xml', entity)).toEqual(refusal(400, 'XML_ENTITY'))
    expect(fetched).toBe(0)
  })

  test.each(['<__proto__/>', '<constructor><prototype/></constructor>'])('%s is refused', async (xml) => {
    expect(await post(xml)).toEqual(refusal(400, 'NAME'))
  })

  test('may nest as deep under its root as the limit, and no deeper', async () => {
    const nested = (depth) => '<a>'.repeat(depth + 1) + '</a>'.repeat(depth + 1)
    expect(await post(nested(16))).toHaveProperty(`body${'.a'.repeat(17)}`, '')
    for (const depth of [17, 100_000]) expect(await post(nested(depth))).toEqual(refusal(413, 'TOO_DEEP', 'of 16'))
  })
})

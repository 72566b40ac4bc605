import { describe, expect, test } from 'vitest'
import { parseQuery } from '../src/index.ts'
import { appWith, emptyApp, FORM, field, MULTIPART, multipart, refusal, send } from './support.js'

const asMultipart = (query) => multipart(...[...new URLSearchParams(query)].map(([name, value]) => field(name, value)))
const encodings = [
  ['URL-encoded', (app, query, request) => send(app, FORM, query, request)],
  ['multipart', (app, query, request) => send(app, MULTIPART, asMultipart(query), request)],
]

const shapes = [
  ['', {}],
  ['a=1&b=true&c=&d', { a: '1', b: 'true', c: '', d: '' }],
  ['a=x+y%2B%26%3D=&&b=100%&c=%zz%4', { a: 'x y+&==', b: '100%', c: '%zz%4' }],
  ['größe=😀&%C3%A9=%E2%82%AC', { größe: '😀', é: '€' }],
  ['a=one%0D%0Atwo&b=+x+', { a: 'one\r\ntwo', b: ' x ' }],
  ['a[b][c]=1&a%5Bd%5D=2', { a: { b: { c: '1' }, d: '2' } }],
  ['a[]=1', { a: ['1'] }],
  ['a=1&a=2&a=3&b[c]=1&b[c]=2', { a: ['1', '2', '3'], b: { c: ['1', '2'] } }],
  ['a=&a[]=1', { a: ['', '1'] }],
  ['rows[0][sku]=x&rows[0][qty]=2&rows[1][sku]=y', { rows: [{ sku: 'x', qty: '2' }, { sku: 'y' }] }],
  ['rows[][sku]=x&rows[][qty]=2', { rows: [{ sku: 'x' }, { qty: '2' }] }],
  ['a[2]=z&a[0]=x&a[1]=y', { a: ['x', 'y', 'z'] }],
  ['a[]=y&a[0]=x', { a: ['x', 'y'] }],
  ['qty[7]=2', { qty: { 7: '2' } }],
  ['a[0]=x&a[2]=z', { a: { 0: 'x', 2: 'z' } }],
  ['a[7]=x&a[]=y', { a: { 7: 'x', 8: 'y' } }],
  ['a[99999999]=1', { a: { 99999999: '1' } }],
  ['a[00]=x&b[-1]=y&c[90071992547409931]=z', { a: { '00': 'x' }, b: { '-1': 'y' }, c: { '90071992547409931': 'z' } }],
  ['a[0]=x&a[length]=9', { a: { 0: 'x', length: '9' } }],
  ['0=x&1=y', { 0: 'x', 1: 'y' }],
  ['a=1&a[b]=2', { a: { 0: '1', b: '2' } }],
  ['a[b]=2&a=1', { a: { 0: '1', b: '2' } }],
  ['a.b=1&c d=2&=3', { 'a.b': '1', 'c d': '2', '': '3' }],
  ['a[=1&[b]=2&c[d]e=3&f[g[h]]=4&i[j]k]=5', { 'a[': '1', '[b]': '2', 'c[d]e': '3', 'f[g[h]]': '4', 'i[j]k]': '5' }],
  ['toString=1&a[constructor]=2&prototype[x]=3', { toString: '1', a: { constructor: '2' }, prototype: { x: '3' } }],
]
const unsafe = ['__proto__[x]', '__proto__', 'a[__proto__][x]', '%5F_proto__[x]', 'constructor[prototype][x]']

describe.each(encodings)('a %s form', (_, post) => {
  test.each(shapes)('%s has its shape', async (query, body) => {
    expect(await post(await appWith(), query)).toEqual({ body })
  })

  test.each(['PUT', 'PATCH', 'DELETE'])('is read on %s', async (method) => {
    expect(await post(await appWith(), 'a[b]=1', { method })).toEqual({ body: { a: { b: '1' } } })
  })

  test('makes an array of any length from indexes', async () => {
    const values = Array.from({ length: 10_000 }, (_, index) => String(index))
    const query = values.map((index) => `a[${index}]=${index}`).join('&')
    expect(await post(await appWith(), query)).toEqual({ body: { a: values } })
  })

  test.each(unsafe)('is refused for the name %s', async (name) => {
    expect(await post(await appWith(), `${name}=1`)).toEqual(refusal(400, 'NAME', decodeURIComponent(name)))
    expect({}.x).toBeUndefined()
  })

  test('may have as many fields as the limit, and not one more', async () => {
    const app = await appWith({ limits: { fields: 3 } })
    expect(await post(app, 'a=1&a=2&b=3&')).toEqual({ body: { a: ['1', '2'], b: '3' } })
    expect(await post(app, 'a=1&a=2&b=3&c=4')).toEqual(refusal(413, 'TOO_MANY_FIELDS', 'limit of 3 (fields)'))
  })

  test('may nest as deep as the limit, and no deeper', async () => {
    const app = await appWith()
    expect(await post(app, `a${'[b]'.repeat(16)}=1`)).toHaveProperty(`body.a${'.b'.repeat(16)}`, '1')
    expect(await post(app, `a${'[b]'.repeat(17)}=1`)).toEqual(refusal(413, 'TOO_DEEP', '"a[b][b]'))
  })

  test('cannot overflow the stack, whatever the limit', async () => {
    const app = await appWith({ limits: { depth: Number.POSITIVE_INFINITY } })
    expect(await post(app, `a${'[]'.repeat(7000)}=1`)).toEqual(refusal(413, 'TOO_DEEP', 'limit of 500'))
  })
})

describe('parseQuery', () => {
  test.each(shapes)('gives %s the shape of a form', (query, shape) => {
    expect(parseQuery(query)).toStrictEqual(shape)
  })

  test('takes the search of a URL', () => {
    expect(parseQuery(new URL('http://localhost/?a[]=1').search)).toEqual({ a: ['1'] })
  })

  test('honours _charset_', () => {
    expect(parseQuery('q=caf%E9&_charset_=windows-1252').q).toBe('café')
  })

  test.each(unsafe)('leaves out %s', (name) => {
    expect(parseQuery(`${name}=1&b=2`)).toStrictEqual({ b: '2' })
    expect({}.x).toBeUndefined()
  })

  test('serves as querystringParser, also for queries that would be refused as bodies', async () => {
    const options = { querystringParser: parseQuery }
    const app = emptyApp(emptyApp().version === '5.0.0' ? options : { routerOptions: options })
    app.get('/', async (request) => request.query)
    const deep = `d${'[x]'.repeat(17)}`
    const response = await app.inject(`/?price[max]=20&bad=%E9&${deep}=1&_charset_=klingon`)
    expect(response.json()).toEqual({ price: { max: '20' }, bad: '\uFFFD', [deep]: '1', _charset_: 'klingon' })
  })
})

import { createSocket } from 'node:dgram'
import { Resolver } from 'node:dns/promises'
import { once } from 'node:events'
import { afterAll, expect, test } from 'vitest'
import * as v from '../src/index.ts'
import { codesOf, verdicts } from './support.js'

const [A, MX] = [1, 15]
const mx = (host) =>
  Buffer.from([
    0,
    10,
    ...host
      .split('.')
      .filter(Boolean)
      .flatMap((label) => [label.length, ...Buffer.from(label)]),
    0,
  ])
const ZONE = {
  'mail.example.org': { [MX]: mx('public.example.org') },
  'xn--blbr-roah.example.org': { [MX]: mx('public.example.org') },
  'public.example.org': { [A]: Buffer.from([93, 184, 215, 14]) },
  'office.example.org': { [MX]: mx('private.example.org') },
  'private.example.org': { [A]: Buffer.from([192, 168, 0, 9]) },
  'closed.example.org': { [MX]: mx(''), [A]: Buffer.from([93, 184, 215, 14]) },
}

/** A name server on loopback that knows only ZONE. No address in it is ever contacted. */
const server = createSocket('udp4').on('message', (query, { port, address }) => {
  const labels = []
  let at = 12
  for (; query[at] > 0; at += query[at] + 1)
    labels.push(query.toString('ascii', at + 1, at + 1 + query[at]).toLowerCase())
  if (labels[0] === 'silent') return
  const [records, type] = [ZONE[labels.join('.')], query.readUInt16BE(at + 1)]
  const data = records?.[type]
  const header = [query[0], query[1], 0x81, records ? 0x80 : 0x83, 0, 1, 0, data ? 1 : 0, 0, 0, 0, 0]
  const answer = data ? [0xc0, 12, 0, type, 0, 1, 0, 0, 0, 0, 0, data.length, ...data] : []
  server.send(Buffer.from([...header, ...query.subarray(12, at + 5), ...answer]), port, address)
})
await once(server.bind(0, '127.0.0.1'), 'listening')
const resolver = new Resolver()
resolver.setServers([`127.0.0.1:${server.address().port}`])
afterAll(() => {
  resolver.cancel()
  server.close()
})

verdicts('mx wants a mail exchanger', v.emailAddress({ mx: true, resolver }), {
  valid: ['a@mail.example.org', 'a@blåbær.example.org', 'a@office.example.org'],
  emailAddressInvalidMxRecord: ['a@missing.example.org', 'a@public.example.org', 'a@closed.example.org'],
})
verdicts(
  'deep falls back to the address of the domain, and wants a public one',
  v.emailAddress({ useDeepMxCheck: true, resolver }),
  {
    valid: ['a@mail.example.org', 'a@public.example.org'],
    emailAddressInvalidSegment: ['a@office.example.org', 'a@private.example.org'],
    emailAddressInvalidMxRecord: ['a@missing.example.org', 'a@closed.example.org'],
  },
)

test('a malformed address is refused without a lookup, still as a promise', async () => {
  const rule = v.emailAddress({ mx: true, resolver, onLookupError: 'throw', timeout: 1 })
  await expect(rule.validate('a b@silent.example.org').then(codesOf)).resolves.toContain('emailAddressInvalidLocalPart')
})

test('a name server that does not answer gives the verdict of onLookupError', async () => {
  const ask = (onLookupError) =>
    v.emailAddress({ mx: true, resolver, timeout: 20, onLookupError }).validate('a@silent.example.org')
  expect(codesOf(await ask())).toEqual(['emailAddressInvalidMxRecord'])
  expect((await ask('valid')).valid).toBe(true)
  await expect(ask('throw')).rejects.toMatchObject({
    code: 'PW_VALIDATION_LOOKUP',
    message: expect.stringContaining('20 ms'),
  })
})

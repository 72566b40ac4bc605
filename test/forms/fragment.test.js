import cache from '@pagewright/cache'
import drafts from '@pagewright/drafts'
import session from '@pagewright/session'
import { describe, expect, test } from 'vitest'
import { code, siteWith } from './support.js'

const secret = 'a secret for the pages with a fragment, 32 bytes'
const HTMX_2 = { 'hx-request': 'true', 'hx-target': 'box' }
const HTMX_4 = { 'hx-request': 'true', 'hx-target': 'div#box', 'hx-request-type': 'partial', accept: 'text/html' }
const TURBO = { 'turbo-frame': 'box', 'x-turbo-request-id': '1', accept: 'text/html' }
const RELOAD = '<meta name="turbo-visit-control" content="reload">'
const TEMPLATE = `<h1>Edit</h1><% fragment('form') %><form <%= form.attrs() %>><%= form.hidden() %><%= form.field('name') %></form><% stop() %>`

const start = ({ more = '', handler = `(c) => (save(c), redirect('/list?q=a#row'))`, files, ...settings } = {}) =>
  siteWith(
    {
      '_layout.ejs': '<main><%- body %></main>',
      '404.ejs': 'Nothing here',
      '500.ejs': 'Broken',
      'edit.ejs': TEMPLATE,
      'edit.ejs.js': code(
        `definePage({ fragment: 'form', actions: { default: action(v.form({ name: v.text() }), ${handler}) }, ${more} })`,
      ),
      ...files,
    },
    settings,
  )
const get = (app, headers, url = '/edit?a=1') => app.inject({ url, headers })
const post = (app, headers, payload = 'name=Ada') =>
  app.inject({
    method: 'POST',
    url: '/edit?a=1',
    headers: { ...headers, 'content-type': 'application/x-www-form-urlencoded' },
    payload,
  })
const readId = ({ body }) => /<label for="(.+?)"/.exec(body)[1]

describe('a GET', () => {
  test.each([HTMX_2, HTMX_4])('from htmx gets the fragment, whose form posts back into it', async (headers) => {
    const response = await get(await start(), headers)
    expect(response.body).toMatch(
      /^<form method="post" action="\/edit\?a=1" hx-post="\/edit\?a=1" hx-target="#box" hx-swap="innerHTML">.*<\/form>$/s,
    )
    expect(response.headers['cache-control']).toBe('no-store')
  })

  test.each([
    [{ 'hx-request': 'true' }, 'hx-target="this" hx-swap="outerHTML"'],
    [{ ...HTMX_4, 'hx-target': 'li' }, 'hx-target="this" hx-swap="outerHTML"'],
    [{ ...HTMX_4, 'hx-target': 'li#7,%C3%A9' }, 'hx-target="#\\000037\\00002c\\0000e9"'],
  ])('from htmx with %j names the target so that it is found', async (headers, expected) => {
    expect((await get(await start(), headers)).body).toContain(expected)
  })

  test.each([
    ['form', true],
    ['row', false],
  ])('whose action answers with the fragment "%s" is given a target: %s', async (name, isPlaced) => {
    const { body } = await get(await start({ handler: `save, { fragment: '${name}' }` }), HTMX_4)
    expect(body.includes('hx-post="/edit?a=1" hx-target="#box"')).toBe(isPlaced)
  })

  test('for a Turbo frame gets the fragment in that frame', async () => {
    const app = await start()
    expect((await get(app, TURBO)).body).toMatch(/^<turbo-frame id="box"><form method="post" action="\/edit\?a=1">/)
    expect((await get(app, { 'turbo-frame': '"><b>' })).body).not.toContain('<b>')
  })

  test.each([
    ['<turbo-frame id="box">x</turbo-frame>', '<turbo-frame id="box">x</turbo-frame>'],
    [
      '<turbo-frame id=box data-turbo-action="advance">x</turbo-frame>',
      '<main>Top<turbo-frame id=box data-turbo-action="advance">x</turbo-frame></main>',
    ],
  ])('for a frame that the fragment has itself: %s', async (frame, expected) => {
    const app = await start({ files: { 'edit.ejs': `Top<% fragment('form') %>${frame}<% stop() %>` } })
    expect((await get(app, TURBO)).body).toBe(expected)
  })

  test.each([
    {},
    { 'x-turbo-request-id': '1' },
    { ...HTMX_2, 'hx-boosted': 'true' },
    { ...HTMX_2, 'hx-history-restore-request': 'true' },
    { ...HTMX_4, 'hx-request-type': 'full' },
  ])('with %j gets the whole page', async (headers) => {
    const response = await get(await start(), headers)
    expect(response.body).toMatch(/^<main><h1>Edit<\/h1><form method="post">/)
    expect(response.headers.vary).toBe(
      'HX-Request, HX-Boosted, HX-History-Restore-Request, HX-Request-Type, Turbo-Frame',
    )
    expect(response.headers['cache-control']).toBeUndefined()
  })

  test('has the same ids as a page and as a fragment, and others at another URL', async () => {
    const app = await start()
    const id = readId(await get(app, {}))
    expect(readId(await get(app, TURBO))).toBe(id)
    expect(readId(await post(app, HTMX_2, 'name='))).toBe(id)
    expect(readId(await get(app, TURBO, '/edit?a=2'))).not.toBe(id)
  })

  test('to a page without the option is as before, also beside one that has it', async () => {
    const files = { 'plain.ejs': TEMPLATE, 'plain.ejs.js': code(`definePage({ actions: { default: action(save) } })`) }
    const response = await get(await start({ files }), TURBO, '/plain?_exit=/x')
    expect(response.body).toMatch(/^<main><h1>Edit<\/h1><form method="post">.*id="default-name"/s)
    expect(response.headers.vary).toBeUndefined()
  })

  test('never gets what the cache has stored for another kind of request', async () => {
    const app = await start({
      more: `cache: { maxAge: '1m' }`,
      files: { 'edit.ejs': `<h1>Edit</h1><% fragment('form') %>Part<% stop() %>` },
      before: (app) => app.register(cache),
    })
    const page = '<main><h1>Edit</h1>Part</main>'
    const kinds = [
      [TURBO, '<turbo-frame id="box">Part</turbo-frame>'],
      [HTMX_2, 'Part'],
      [{ ...HTMX_4, 'hx-request-type': 'full' }, page],
      [{}, page],
      [HTMX_4, 'Part'],
      [{ 'turbo-frame': 'other' }, '<turbo-frame id="other">Part</turbo-frame>'],
    ]
    for (const [headers, body] of [...kinds, ...kinds]) expect((await get(app, headers)).body).toBe(body)
    for (const headers of [HTMX_2, HTMX_4])
      expect((await get(app, headers)).headers).toMatchObject({
        'cache-status': 'Pagewright; hit',
        'cache-control': 'no-store',
      })
    expect((await get(app, {})).headers['cache-status']).toBe('Pagewright; hit')
  })
})

describe('a post', () => {
  test.each([HTMX_2, HTMX_4, TURBO])('that is refused gets the fragment', async (headers) => {
    const response = await post(await start(), headers, 'name=')
    expect(response.statusCode).toBe(422)
    expect(response.body).toMatch(/^(<turbo-frame id="box">)?<form .*aria-invalid/s)
  })

  test('replaces the target if the fragment has that element', async () => {
    const app = await start({ files: { 'edit.ejs': `<% fragment('form') %>\n<li id="box">x</li><% stop() %>` } })
    expect((await post(app, HTMX_4, 'name=')).headers['hx-reswap']).toBe('outerHTML')
    expect((await get(app, HTMX_4)).headers['hx-reswap']).toBeUndefined()
  })

  test('from htmx moves the window, and reloads it if only the hash differs', async () => {
    const app = await start()
    const moved = await post(app, { ...HTMX_2, 'hx-current-url': 'http://localhost/list' })
    expect([moved.statusCode, moved.headers['hx-redirect'], moved.headers['hx-refresh']]).toEqual([
      204,
      '/list?q=a#row',
      undefined,
    ])
    const same = await post(app, { ...HTMX_2, 'hx-current-url': 'http://localhost/list?q=a' })
    expect(same.headers['hx-refresh']).toBe('true')
  })

  test('from a frame moves the window by way of its own URL', async () => {
    const app = await start()
    const { location } = (await post(app, TURBO)).headers
    expect(location).toBe('/edit?a=1&_exit=%2Flist%3Fq%3Da%23row')
    expect((await get(app, TURBO, location)).body).toContain(RELOAD)
    expect((await get(app, {}, location)).headers.location).toBe('/list?q=a#row')
  })

  test.each(['//evil.test', 'https://evil.test', '/%5Cevil.test', '/.//evil.test', '/%0Aa'])(
    '_exit=%s leads nowhere',
    async (target) => {
      expect((await get(await start(), {}, `/edit?_exit=${target}`)).statusCode).toBe(200)
    },
  )

  test('whose action has its own fragment gets that after a success', async () => {
    const app = await start({
      handler: `save, { fragment: 'row' }`,
      files: { 'edit.ejs': `${TEMPLATE}<% fragment('row') %>Row<% stop() %>` },
    })
    expect((await post(app, HTMX_2)).body).toBe('Row')
    expect((await post(app, TURBO)).body).toBe('<turbo-frame id="box">Row</turbo-frame>')
  })

  test.each([HTMX_2, TURBO])('that is sent again acts once, and gets the same answer', async (client) => {
    const app = await start({ before: (app) => app.register(session, { secret }).register(drafts, { secret }) })
    const { body, cookies } = await get(app, client)
    const fields = Array.from(body.matchAll(/type="hidden" name="(\w+)" value="(.*?)"/g), ([, ...pair]) => pair)
    const headers = { ...client, cookie: cookies.map(({ name, value }) => `${name}=${value}`).join('; ') }
    const send = async () => {
      const answer = await post(app, headers, `${new URLSearchParams(fields)}&name=Ada`)
      return [answer.statusCode, answer.headers.location ?? answer.headers['hx-redirect']]
    }
    const first = await send()
    expect(first[1]).toContain('list')
    expect(await send()).toEqual(first)
    expect(app.saved).toEqual([{ name: 'Ada' }])
  })
})

describe('a login in between', () => {
  const turnAway = (hook, to) => (app) => app.addHook(hook, async (_, reply) => reply.redirect(to))

  test.each([
    ['middleware', { more: `middleware: () => redirect('/login')` }, '/edit?a=1&_exit=%2Flogin'],
    ['another site', { more: `middleware: () => redirect('https://sso.test/')` }, '/edit?a=1', 'https://sso.test/'],
    ['preHandler', { before: turnAway('preHandler', '/login') }, '/edit?a=1&_exit=%2Flogin'],
    ['onRequest', { before: turnAway('onRequest', '/login') }, '/edit?a=1'],
  ])('moves the window: %s', async (_, settings, forTurbo, target = '/login') => {
    const app = await start(settings)
    for (const send of [get, post]) {
      const { statusCode, headers } = await send(app, HTMX_2)
      expect([statusCode, headers['hx-redirect'], headers.location]).toEqual([204, target, undefined])
    }
    expect((await post(app, TURBO)).headers.location).toBe(forTurbo)
    expect((await get(app, TURBO, forTurbo)).body).toContain(RELOAD)
    expect((await get(app, {}, forTurbo)).headers.location).toBe(target)
  })
})

describe('an error', () => {
  const failWith = (statusCode) => `() => { throw Object.assign(new Error('No <way>'), { statusCode: ${statusCode} }) }`

  test.each([401, 403, 404])('%i of a GET has the window show the error page', async (status) => {
    const app = await start({ more: `load: ${failWith(status)}` })
    const forHtmx = await get(app, HTMX_2)
    expect([forHtmx.statusCode, forHtmx.headers['hx-redirect']]).toEqual([status, '/edit?a=1'])
    const forTurbo = await get(app, TURBO)
    expect([forTurbo.statusCode, forTurbo.body]).toEqual([status, `<!doctype html>${RELOAD}<main>Broken</main>`])
  })

  test.each([
    [403, 'No &lt;way&gt;'],
    [500, 'Internal Server Error'],
  ])('%i of a post goes above the form', async (status, text) => {
    const app = await start({ handler: failWith(status), options: { development: false } })
    const forHtmx = await post(app, HTMX_2)
    expect([forHtmx.statusCode, forHtmx.headers['hx-reswap']]).toEqual([status, 'afterbegin'])
    expect(forHtmx.body).toBe(`<div class="notice error" role="alert">${text}</div>`)
    const forTurbo = await post(app, TURBO)
    expect(forTurbo.headers['content-type']).toContain('turbo-stream')
    expect(forTurbo.body).toMatch(new RegExp(`^<turbo-stream action="prepend" target="box">.*${text}`))
  })

  test("that the action answers itself is shown too, and a frame's content stays", async () => {
    const app = await start({ handler: `() => new Response('Locked by Ada', { status: 423 })` })
    expect((await post(app, HTMX_2)).body).toBe('Locked by Ada')
    expect((await post(app, TURBO)).body).toMatch(/^<turbo-stream action="prepend" target="box">.*Locked/)
  })

  test('leaves a waiting flash message for the next page', async () => {
    const app = await start({
      handler: `({ request }) => void request.session.flash('notice', 'Saved')`,
      more: `load: ({ request }) => { if (request.query.fails) throw new Error('Down') }`,
      files: { '_layout.ejs': `<%= flash('notice') %><%- body %>` },
      before: (app) => app.register(session, { secret }),
    })
    const [{ name, value }] = (await post(app, {})).cookies
    for (const client of [HTMX_4, TURBO]) {
      const { statusCode, cookies } = await get(app, { ...client, cookie: `${name}=${value}` }, '/edit?fails=1')
      expect([statusCode, cookies]).toEqual([500, []])
    }
    expect((await get(app, { cookie: `${name}=${value}` })).body).toContain('Saved')
  })

  test('names a fragment that the template lacks', async () => {
    const response = await get(await start({ files: { 'edit.ejs': 'Nothing' } }), TURBO)
    expect(response.statusCode).toBe(500)
    expect(response.body).toMatch(/^<turbo-frame id="box">.*no fragment named \S+form/s)
  })

  test.each([
    [{ 'x.ejs': '', 'x.ejs.js': code('definePage({ fragment: true })') }, '"fragment" must be the name'],
    [{ 'x.ejs.js': code(`definePage({ fragment: 'a', load() {} })`) }, 'no template'],
  ])('in the option stops the start', async (files, message) => {
    await expect(siteWith(files)).rejects.toThrow(message)
  })
})

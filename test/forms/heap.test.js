// @module-tag slow
// The posts that make a nested form write the most, sent to a server with a small heap.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { request } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { projectWith } from '../support/files.js'
import { code } from './support.js'

// One letter beyond Latin-1 makes V8 use two bytes for every character of the page.
const CLUBS = Array.from({ length: 400 }, (_, index) => `Klub Łódź ${index}`)

const source = (max) =>
  code(`definePage({
  load: () => ({ clubs: ${JSON.stringify(CLUBS)} }),
  actions: { default: action(z.object({
    title: z.string(),
    unshown: z.string(),
    teams: z.array(z.object({ people: z.array(z.object({ club: z.enum(${JSON.stringify(CLUBS)}) }))${max} }))${max},
  }), save) },
})`)

// The issue of "unshown" has no place, so each page is rendered twice.
const template = (control) => `<%= form.message() %><%= form.field('title') %>
<% for (const team of form.rows('teams')) { %>
  <% for (const row of form.rows(team + '[people]')) { const name = row + '[club]' %>
    ${control}<%= form.removeRow(row, 'Remove') %>
  <% } %>
  <%= form.addRow(team + '[people]', 'Add') %>
<% } %>`

const CONTROLS = {
  select: '<%= form.field(name) %>',
  radios: "<%= form.field(name, { type: 'radio' }) %>",
  inputs: '<% for (const club of clubs) { %><input <%= form.attrs(name, club) %>><% } %>',
  own: `<% const chosen = form.value(name) %><select><% for (const club of clubs) { %>
<option<%= club === chosen ? ' selected' : '' %>><%= club %></option><% } %></select>`,
  echo: "<input <%= form.attrs('title') %>>",
}

function fill(teams, people, club = 'x') {
  const names = Array.from(
    { length: teams * people },
    (_, n) => `teams[${Math.floor(n / people)}][people][${n % people}]`,
  )
  return names.map((name) => `${name}[club]=${club}`).join('&')
}

const defineMeet = (count) => `const waiting = []
const meet = () => new Promise((go) => waiting.push(go) >= ${count} && waiting.forEach((each) => each()))`

async function startServer(files, heap = 256) {
  const dir = join(projectWith(files), 'pages')
  const server = fork(new URL('heap-server.js', import.meta.url), [dir], { execArgv: [`--max-old-space-size=${heap}`] })
  onTestFinished(() => void server.kill())
  const [{ address }] = await once(server, 'message')
  return address
}

test('no post makes a form write more than its budget', { timeout: 120_000 }, async () => {
  const files = Object.entries(CONTROLS).flatMap(([name, control]) =>
    Object.entries({ bounded: '.max(10)', open: '' }).flatMap(([folder, max]) => [
      [`pages/${folder}/${name}.ejs`, template(control)],
      [`pages/${folder}/${name}.ejs.js`, source(max)],
    ]),
  )
  const address = await startServer(Object.fromEntries(files))

  async function post(path, body) {
    const headers = { 'content-type': 'application/x-www-form-urlencoded', accept: 'text/html' }
    const response = await fetch(`${address}/${path}`, { method: 'POST', headers, body })
    return { status: response.status, html: await response.text() }
  }
  async function expectRefusal(path, body) {
    const { status, html } = await post(path, body)
    expect([path, status]).toEqual([path, 413])
    expect(html).toContain('The form is too large to be shown again')
  }

  for (const name of ['select', 'radios', 'inputs', 'own']) {
    const full = await post(`bounded/${name}`, fill(10, 10))
    expect([name, full.status, full.html.match(/>Remove</g).length]).toEqual([name, 422, 100])
    await expectRefusal(`bounded/${name}`, fill(99, 100))
    await expectRefusal(`open/${name}`, fill(99, 100))
  }
  await expectRefusal('open/select', `${fill(99, 100)}&_rows=default:teams:99:add`)
  await expectRefusal('open/echo', `${fill(10, 10)}&title=${'"'.repeat(1_000_000)}`)

  // The largest post that is shown again: every row has an error, and a few more rows are refused.
  const largest = await post('open/select', fill(9, 48))
  expect([largest.status, largest.html.match(/<option value="x" selected>/g).length]).toEqual([422, 432])
  expect(largest.html.length).toBeGreaterThan(9_000_000)
  await expectRefusal('open/select', fill(9, 52))
})

test('the largest pages do not stay in the heap while their template or their reader waits', {
  timeout: 180_000,
}, async () => {
  const count = 24
  const address = await startServer({
    // Each page waits, with its form written, until all of them have come that far.
    'pages/index.ejs': `<%= form.message('unshown') %>${template(CONTROLS.select)}<% await meet() %>`,
    'pages/index.ejs.js': `${source('').replace('load: () => ({', 'load: () => ({ meet,')}
${defineMeet(count)}`,
    'pages/_layout.ejs': '<main><%- body %></main>',
  })
  const responses = Array.from({ length: count }, async (_, index) => {
    const headers = {
      'content-type': 'application/x-www-form-urlencoded',
      accept: 'text/html',
      'accept-encoding': index % 4 ? 'identity' : 'gzip',
    }
    const post = request(address, { method: 'POST', headers, agent: false }).end(fill(9, 48))
    onTestFinished(() => void post.destroy())
    const [response] = await once(post, 'response')
    return response.statusCode
  })
  expect(await Promise.all(responses)).toEqual(Array(count).fill(422))
  expect((await fetch(address)).status).toBe(200)
})

test('a form keeps little for each of its controls while its page waits', { timeout: 180_000 }, async () => {
  const count = 12
  const fields = [...'abcdef'].map((name) => `<%= form.field(row + '[${name}]') %>`).join('')
  const address = await startServer(
    {
      'pages/index.ejs': `<%= form.summary() %><% for (const row of form.rows('rows')) { %>${fields}<% } %><% await meet() %>`,
      'pages/index.ejs.js': `${code(`definePage({ load: () => ({ meet }), actions: { default: action(z.object({
        title: z.string(),
        rows: z.array(z.record(z.string(), z.string())),
      }), save) } })`)}
${defineMeet(count)}`,
    },
    128,
  )
  const body = Array.from({ length: 5000 }, (_, index) => `rows[${index}][a]=x`).join('&')
  const headers = { 'content-type': 'application/x-www-form-urlencoded', accept: 'text/html' }
  const responses = Array.from({ length: count }, async () => {
    const response = await fetch(address, { method: 'POST', headers, body })
    await response.body.cancel()
    return response.status
  })
  expect(await Promise.all(responses)).toEqual(Array(count).fill(422))
})

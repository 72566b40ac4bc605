// Does what the guide to components says.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createRenderer } from '@pagewright/views'
import { expect, test } from 'vitest'
import { APP, createProject, pagewright } from '../../packages/cli/test/support.js'
import { folderWith, repository } from '../support/files.js'
import { readGuide, startGuide } from './support.js'

const PAGE = 'pages/invoices/index.ejs'
const squeeze = (html) => html.replace(/\s*\n\s*/g, '')
const open = async (upTo) => squeeze((await (await startGuide('components', upTo)).get('/invoices')).html)

test('a card wraps its body', async () => {
  expect(await open('Give it a footer')).toContain('<h2>Invoices</h2><p>You have 2 invoices.</p></section>')
})

test('only the first card has a footer', async () => {
  const html = await open('A table with markup in its cells')
  expect(html).toContain('</p><footer><a href="/">Back to the start</a></footer></section>')
  expect(html).toContain('30 days.</p></section>')
})

test('the cells have markup, and text stays text', async () => {
  const html = await open()
  expect(html).toContain('subject=1">Smith &amp; Sons</a></td><td>$1,200.00</td><td>Paid</td>')
  expect(html).toContain('<td><strong>Open</strong></td>')
})

test('a cell may wait, also in a deferred table', async () => {
  const guide = readFileSync(join(repository, 'docs/guides/components.md'), 'utf8')
  const status = /<% const status = snippet\(async.*?<% \}\) %>/s.exec(guide)[0]
  const files = readGuide('components')
  files[PAGE] = files[PAGE].replace(/<% const status.*?<% \}\) %>/s, status).replace('partial(', 'defer(')
  const html = await createRenderer({ dir: folderWith(files) }).render(PAGE, {
    invoices: [{ id: 1 }, { id: 2 }],
    findPayment: async (id) => (id === 1 ? { day: '2026-03-04' } : null),
  })
  expect(squeeze(html)).toMatch(/<td>Mar 4, 2026<\/td><\/tr><tr>.*<td>Open<\/td>/)
})

test('check passes the guide, and finds the mistakes that it names', async () => {
  const files = { ...readGuide('components'), 'app.ts': APP, 'pages/index.ejs': 'Home' }
  files['pages/invoices/wrong.ejs.ts'] = files[`${PAGE}.ts`]
  files['pages/invoices/wrong.ejs'] = files[PAGE]
    .replace('invoice.customer', 'invoice.custmer')
    .replace("'footer'", "'foter'")
    .replace('status = snippet(', 'status = (')
  files['pages/invoices/wrong.ejs'] += "<%= partial('_card') %>"
  const { stdout } = await pagewright(createProject(files), 'check')
  const problems = stdout.match(/^pages\/.*/gm)
  expect(problems.filter((line) => !line.startsWith('pages/invoices/wrong.ejs:'))).toEqual([])
  for (const text of [
    "'custmer' does not exist",
    'never reads the slot "foter"',
    'Wrap it in snippet()',
    'Did you mean "pages/_card"?',
  ])
    expect(problems.join('\n')).toContain(text)
}, 120_000)

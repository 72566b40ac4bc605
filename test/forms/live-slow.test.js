// `form.live()` on a line that is slow, is cut off, or is missing.

import drafts from '@pagewright/drafts'
import { describe, expect, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { projectWith } from '../support/files.js'
import { html, POLICY, startLive } from './live-support.js'
import { code } from './support.js'

const inChromium = browserTests()
const inFirefox = browserTests({ browser: 'firefox' })

function inBoth(name, run) {
  inChromium(`${name} (Chromium)`, run)
  inFirefox(`${name} (Firefox)`, run)
}

const PAGE = code(`definePage({ actions: { default: action(
  v.form({
    title: v.text(),
    photo: v.file().optional(),
    rows: v.list(v.form({ id: v.integer().optional(), name: v.text(v.stringLength({ max: 5 })) })).default([]),
  }),
  ({ request: { server }, data: { title, rows }, fail }) => {
    if (title === 'late') return fail({ 'rows[2][name]': 'Just gone.' })
    server.saved.push(title)
    Object.assign(server.record, { title, rows: rows.map(({ id, name }) => ({ id: id ?? Math.floor(Math.random() * 1e9), name })) })
    return redirect('/done')
  },
  { record: ({ request }) => structuredClone(request.server.record) },
) } })`)

const TEMPLATE = `<style>.error { position: absolute; right: 0 }</style>
<form <%= form.attrs() %>><%= form.hidden() %><%= form.live() %><%= form.message() %>
<%= form.field('title') %><%= form.field('photo') %>
<% for (const row of form.rows('rows', 0)) { %><%= form.field(row + '[id]', { type: 'hidden' }) %>
<%= form.field(row + '[name]', { maxlength: 20 }) %><%= form.removeRow(row, 'Remove') %><% } %>
<%= form.addRow('rows', 'Add') %><button>Save</button><button formnovalidate>Skip</button></form>`

async function start(open, { plugin, template = TEMPLATE, ...settings } = {}) {
  const record = { id: 1, title: 'One', rows: [...'ABCD'].map((name, index) => ({ id: index + 1, name })) }
  async function before(app) {
    app.decorate('record', record)
    await plugin?.(app)
  }
  const site = await startLive(open, { 'index.ejs': html(template), 'index.ejs.js': PAGE }, { before, ...settings })
  const readAll = (selector, read) => site.page.locator(selector).evaluateAll(read)
  const eventually = (read) => (expected) => vi.waitFor(async () => expect(await read()).toEqual(expected), 10_000)
  return Object.assign(site, {
    record,
    listStored: () => record.rows.map(({ name }) => name),
    hasRows: eventually(() => readAll('[name$="[name]"]', (all) => all.map(({ value }) => value))),
    hasErrors: eventually(() =>
      readAll('[aria-invalid]', (all) =>
        all.map((each) => [each.value, document.getElementById(each.getAttribute('aria-describedby')).textContent]),
      ),
    ),
  })
}

describe('while kept rows are on their way back', () => {
  /** The tab has kept the title "Old" and `rows`. The page shows "One" and A to D. */
  async function startRestoring(open, rows = 'BCDE') {
    const site = await start(open, { template: TEMPLATE.replace('form.message()', 'form.summary()') })
    await site.field('title').fill('Old')
    if (!rows.includes('A')) await site.press('Remove', 0)
    await site.press('Add')
    await site.hasRows([...rows.slice(0, -1), ''])
    await site.page.locator('[name$="[name]"]').last().fill('E')
    const held = site.holdNext('refresh')
    await site.page.reload()
    return Object.assign(site, { release: await held })
  }

  inChromium('Save saves what is shown, even if they come during its check, and they stay kept', async (open) => {
    const site = await startRestoring(open, 'ABCDE')
    let passCheck
    const gate = new Promise((resolve) => (passCheck = resolve))
    site.hold = (kind) => kind === 'check' && gate
    await site.field('title').fill('New')
    await site.press('Save')
    const answer = site.page.waitForEvent('requestfinished')
    site.release()
    await answer
    await site.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))))
    passCheck()
    await site.says('Done')
    expect([site.app.saved, site.listStored()]).toEqual([['New'], [...'ABCD']])
    await site.page.goto(site.origin)
    await site.hasRows([...'ABCDE'])
    await site.shows({ title: 'New' })
  })

  inChromium('a post that is refused keeps its newer text and its errors', async (open) => {
    const site = await startRestoring(open, 'ABCDE')
    await site.field('title').fill('late')
    await site.press('Save')
    await site.hasRows([...'ABCDE'])
    site.release()
    await site.shows({ title: 'late' })
    await site.hasErrors([['C', 'Just gone.']])
    expect(await site.page.locator('.error-summary:focus').textContent()).toContain('Just gone.')
  })

  inChromium('row buttons wait, and none removes a row that has taken the place of its own', async (open) => {
    const site = await startRestoring(open)
    await site.press('Remove', 0)
    await site.press('Add')
    site.release()
    await site.hasRows([...'BCDE', ''])
    await site.shows({ title: 'Old' })
    expect(site.problems).toEqual([])
  })

  inChromium('the focus stays on Save', async (open) => {
    const site = await startRestoring(open, 'ABCDE')
    await site.page.getByRole('button', { name: 'Save' }).focus()
    site.release()
    await site.hasRows([...'ABCDE'])
    await site.page.keyboard.press('Enter')
    await site.says('Done')
    expect(site.listStored()).toEqual([...'ABCDE'])
  })
})

describe('row buttons', () => {
  inBoth('those that are pressed while one is pending take effect on the rows that were meant', async (open) => {
    const site = await start(open)
    const held = site.holdNext('refresh')
    await site.press('Remove', 0)
    const release = await held
    for (const index of [0, 3, 1]) await site.press('Remove', index)
    await site.press('Add')
    release()
    await site.hasRows(['C', ''])
    expect(site.problems).toEqual([])
  })

  inBoth('Save waits for them', async (open) => {
    const site = await start(open)
    const held = site.holdNext('refresh')
    await site.press('Remove', 2)
    const release = await held
    await site.press('Remove', 0)
    await site.press('Save')
    release()
    await site.says('Done')
    expect(site.listStored()).toEqual(['B', 'D'])
  })

  inChromium('if one fails, the later ones and Save are called off', async (open) => {
    const site = await start(open)
    let fail
    site.hold = (kind, _, reply) =>
      kind === 'refresh' && new Promise((resolve) => (fail = resolve)).then(() => reply.code(429).send())
    await site.press('Remove', 0)
    await vi.waitFor(() => expect(fail).toBeDefined(), 10_000)
    await site.press('Remove', 1)
    await site.press('Save')
    site.hold = undefined
    fail()
    await site.says('That did not go through')
    await site.press('Remove', 3)
    await site.hasRows(['A', 'B', 'C'])
    expect(site.app.saved).toEqual([])
  })

  inChromium('a double click removes one row, even if the answer comes between the clicks', async (open) => {
    const site = await start(open)
    const { mouse } = site.page
    await site.press('Remove')
    await site.hasRows(['B', 'C', 'D'])
    await mouse.down({ clickCount: 2 })
    await mouse.up({ clickCount: 2 })
    await site.press('Add')
    await site.hasRows(['B', 'C', 'D', ''])
  })

  inBoth("errors follow their rows, the server's too, and go when they are corrected", async (open) => {
    const site = await start(open)
    const { page, field, press, hasRows, hasErrors } = site
    await field('title').fill('late')
    await press('Save')
    await site.says('Just gone.')
    await page.locator('form[novalidate]').waitFor()
    for (const index of [0, 3]) await field(`rows[${index}][name]`).fill(`Too long ${index}`)
    await page.keyboard.press('Tab')
    const tooLong = expect.stringContaining('5')
    await hasErrors([
      ['Too long 0', tooLong],
      ['C', 'Just gone.'],
      ['Too long 3', tooLong],
    ])
    await press('Remove')
    await hasRows(['B', 'C', 'Too long 3'])
    await hasErrors([
      ['C', 'Just gone.'],
      ['Too long 3', tooLong],
    ])
    await field('rows[2][name]').fill('D')
    await hasErrors([['C', 'Just gone.']])
  })
})

describe('without a network', () => {
  for (const button of ['Save', 'Skip']) {
    inChromium(`${button} leaves the form as it is, with a message`, async (open) => {
      const { app, page, field, press, says, shows } = await start(open)
      await field('photo').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a') })
      await page.context().setOffline(true)
      await press(button)
      await says('That did not go through')
      await shows({ photo: 'a.txt' })
      await page.context().setOffline(false)
      await press(button)
      await says('Done')
      expect(app.saved).toEqual(['One'])
    })
  }

  inBoth('so does Save if the server is gone', async (open) => {
    const { app, field, press, says, shows } = await start(open)
    await field('title').fill('Two')
    app.server.close().closeAllConnections()
    await press('Save')
    await says('That did not go through')
    await shows({ title: 'Two' })
  })

  inBoth('the form is saved if only its checks are blocked', async (open) => {
    const site = await start(open, { policy: POLICY.replace("connect-src 'self'", "connect-src 'none'") })
    await site.press('Save')
    await site.says('Done')
    expect(site.posts.map(({ kind }) => kind)).toEqual(['post'])
  })
})

const withDrafts = (app) => app.register(drafts, { secret: 'a'.repeat(32), dir: projectWith({ '.keep': '' }) })

for (const [how, plugin] of Object.entries({ 'with drafts': withDrafts, 'without drafts': undefined })) {
  describe(`a save whose answer never came, ${how}`, () => {
    /** Stops the post, and lets the server save it only after `meanwhile`. */
    async function saveAndStop(site, meanwhile) {
      const session = await site.page.context().newCDPSession(site.page)
      const held = site.holdNext('post')
      await site.page.getByRole('button', { name: 'Save' }).evaluate((button) => void setTimeout(() => button.click()))
      const release = await held
      await session.send('Page.stopLoading')
      await meanwhile?.()
      release()
      await vi.waitFor(() => expect(site.app.saved).toHaveLength(1), 10_000)
    }

    for (const [when, meanwhile] of Object.entries({
      'on the same page': undefined,
      'after a row button': (site) => site.press('Remove', 3).then(() => site.hasRows([...'ABC'])),
    })) {
      inChromium(`typing the first value back ${when} asks, and then saves it`, async (open) => {
        const site = await start(open, { plugin })
        await site.field('title').fill('Oops')
        await saveAndStop(site, () => meanwhile?.(site))
        await site.field('title').fill('One')
        await site.press('Save')
        await site.says('You have already saved “Oops”')
        await site.page.locator('form[novalidate]').waitFor()
        await site.press('Save')
        await site.says('Done')
        expect(site.record.title).toBe('One')
      })
    }

    for (const name of ['E', 'F']) {
      inChromium(`its new row comes back, and is stored once as ${name}`, async (open) => {
        const site = await start(open, { plugin })
        await site.press('Add')
        await site.field('rows[4][name]').fill('E')
        await saveAndStop(site, () => site.page.goto(`${site.origin}/done`))
        await site.page.goto(site.origin)
        await site.says('This is what you typed earlier')
        await site.field('title').fill('Two')
        await site.field('rows[4][name]').fill(name)
        await site.page.reload()
        await site.says('This is what you typed earlier')
        await site.press('Save')
        await site.says('Done')
        expect([site.record.title, site.listStored()]).toEqual(['Two', [...'ABCD', name]])
      })
    }
  })
}

for (const source of ["'self'", "'strict-dynamic'"]) {
  inChromium(`after a Turbo visit, a new nonce for each response works with ${source}`, async (open) => {
    let count = 0
    const before = (app) =>
      void app.decorate('record', { title: 'One' }).addHook('onRequest', async (_, reply) => {
        reply.cspNonce = { script: count++ ? `n${count}` : 'n' }
      })
    const files = {
      'index.ejs': html('<a href="/edit">Edit</a>', 'turbo'),
      'edit.ejs': html(TEMPLATE, 'turbo'),
      'edit.ejs.js': PAGE,
    }
    const policy = POLICY.replace("'nonce-n'", `'nonce-n' ${source}`)
    const { page, field, press, posts } = await startLive(open, files, { before, policy })
    await page.getByText('Edit').click()
    await page.locator('form[novalidate]').waitFor()
    await press('Add')
    await field('rows[0][name]').waitFor()
    expect(await page.locator('script[type=module]').evaluate(({ nonce }) => nonce)).toMatch(/^n\d/)
    expect(posts.map(({ kind }) => kind)).toEqual(['refresh'])
  })
}

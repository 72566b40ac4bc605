// Retakes the pictures in docs/guides/pictures/, from apps that are built from the guides' own code.
// Usage: node scripts/guide-pictures.js [guide]
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { vi } from 'vitest'
import { readGuide, starterWith, startStarter } from '../test/guides/support.js'
import { browserTests } from '../test/support/browser.js'
import { folderWith, repository } from '../test/support/files.js'

const read = (path) => readFileSync(join(repository, path))

async function submit(page, values) {
  for (const [name, value] of Object.entries(values)) {
    const control = page.locator(`[name="${name}"]`)
    if (await control.evaluate((element) => element.tagName === 'SELECT')) await control.selectOption(value)
    else await control.fill(value)
  }
  await Promise.all([page.waitForEvent('load'), page.locator('main button:visible').last().click()])
}

/** For each guide: the URL to open, what to do there, and the elements that the picture has to include. */
const SCENES = {
  tutorial: { url: '/expenses', show: 'header, table' },
  forms: {
    files: () => ({ ...readGuide('tutorial'), ...readGuide('forms', 'A second language') }),
    url: '/expenses/new',
    act: (page) => submit(page, { title: 'Notebooks', day: '2026-03-09', price: '3.20', category: 'Office' }),
    show: '.error-summary, [name=day]',
  },
  'editing-a-record': {
    files: () => readGuide('editing-a-record', 'Add rows'),
    url: '/events/edit/1',
    async act(page) {
      const other = await page.context().newPage()
      await other.goto(page.url())
      await submit(other, { title: 'Summer concert' })
      await other.close()
      await submit(page, { title: 'Winter concert' })
    },
    show: '.field, main button:visible',
  },
  components: { url: '/invoices', show: '.card' },
  databases: {
    prepare(cwd) {
      vi.stubEnv('DATABASE_URL', `file:${join(cwd, 'club.db')}`)
      execFileSync(process.execPath, [join(repository, 'node_modules/drizzle-kit/bin.cjs'), 'generate'], { cwd })
    },
    url: '/members/edit',
    async act(page) {
      const url = page.url()
      await submit(page, { name: 'Ada', email: 'ada@example.com' })
      await page.goto(url)
      await submit(page, { name: 'Bea', email: 'ada@example.com' })
    },
    show: '.field',
  },
  'logins-and-guards': {
    url: '/login',
    act: (page) => submit(page, { email: 'ada@example.com', password: 'wrong' }),
    show: 'form',
  },
  uploads: {
    prepare: () => vi.stubEnv('UPLOADS', folderWith()),
    url: '/photos/new',
    async act(page) {
      const url = page.url()
      const file = { name: 'sunset.png', mimeType: 'image/png', buffer: read('docs/helpdesk.png') }
      for (let attempt = 0; attempt < 2; attempt++) {
        await page.goto(url)
        await page.setInputFiles('[type=file]', file)
        await submit(page, { caption: 'Sunset' })
      }
    },
    show: '.field, main button:visible',
  },
  'lists-and-dialogs': {
    files: () => ({ ...readGuide('lists-and-dialogs'), 'public/library.js': read('node_modules/htmx2/dist/htmx.js') }),
    url: '/contacts',
    async act(page) {
      await page.getByText('Contact 11').click()
      await page.locator('dialog:modal').waitFor()
    },
    show: 'main form, dialog',
  },
  'confirmations-and-dependent-fields': {
    url: '/order',
    act: (page) => submit(page, { street: '1 Main Street', state: 'Ohio' }),
    show: '.field:visible, main button:visible',
  },
  wizard: {
    url: '/register',
    async act(page) {
      await page.getByLabel('Pottery').check()
      await submit(page, {})
      await submit(page, { name: 'Ada', email: 'ada@example.com' })
    },
    show: 'main p, form',
  },
}

/** The smallest rectangle around these elements, with a margin. */
function frame(elements) {
  const boxes = elements.map((element) => element.getBoundingClientRect())
  const x = Math.max(0, Math.min(...boxes.map((box) => box.left)) - 10)
  const y = Math.max(0, Math.min(...boxes.map((box) => box.top)) - 10)
  const right = Math.max(...boxes.map((box) => box.right)) + 10
  const bottom = Math.max(...boxes.map((box) => box.bottom)) + 10
  return { x: x + scrollX, y: y + scrollY, width: right - x, height: bottom - y }
}

function takePictures() {
  const browserTest = browserTests()
  for (const [name, { files = () => readGuide(name), prepare, url, act, show }] of Object.entries(SCENES))
    browserTest(name, async (open) => {
      const dir = starterWith(files())
      prepare?.(dir)
      const app = await startStarter(dir)
      const origin = await app.listen({ host: '127.0.0.1', port: 0 })
      const page = await open({ viewport: { width: 520, height: 720 }, locale: 'en-US' })
      await page.goto(origin + url)
      await act?.(page)
      const clip = await page.locator(show).evaluateAll(frame)
      await page.screenshot({ path: join(repository, `docs/guides/pictures/${name}.png`), clip, fullPage: true })
    })
}

// The helpers that build the apps and start the browser belong to Vitest, so this file has Vitest run it.
if (process.env.VITEST) takePictures()
else {
  const { startVitest } = await import('vitest/node')
  await startVitest('test', [], {
    config: false,
    root: repository,
    watch: false,
    include: [fileURLToPath(import.meta.url)],
    tags: [{ name: 'browser' }],
    testNamePattern: process.argv[2],
    server: { deps: { external: [/\/dist\//, /\/pagewright-test-/] } },
  })
}

// What a visitor does in one tab. It never waits for a page to load, because htmx and Turbo load none.
import { expect, vi } from 'vitest'

export const until = (check) => vi.waitFor(check, 20_000)

export function createTab(page, site) {
  const field = (name, index = 0) => page.locator(`[name="${name}"]`).nth(index)
  const button = (name, index = 0) => page.getByRole('button', { name, exact: true }).nth(index)
  /** In Firefox, a locator waits in vain on a page from the back/forward cache. */
  const sees = (text) => until(async () => expect(await page.evaluate('document.body.innerText')).toContain(text))
  const readValues = (name) =>
    page.evaluate((own) => Array.from(document.getElementsByName(own), ({ value }) => value), name)

  /** A page may show before its scripts have run, and htmx moves the focus a moment after it has swapped. */
  async function settle() {
    await page.waitForLoadState()
    await page.locator('.htmx-settling, .htmx-added').first().waitFor({ state: 'detached' })
  }

  const tab = {
    page,
    field,
    sees,
    visit: (path) => page.goto(site.origin + path),
    async press(name, index) {
      await settle()
      await button(name, index).click()
    },
    /** `index` chooses among the copies of a form. */
    async fill(values, index) {
      await settle()
      for (const [name, value] of Object.entries(values)) await field(name, index).fill(value)
    },
    choose: (name, text = `the bytes of ${name}`) =>
      field('file').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) }),
    shows: (name, ...values) => until(async () => expect(await readValues(name)).toEqual(values)),
    async logIn(name = 'ada') {
      await tab.sees('Log in')
      await tab.fill({ name })
      await tab.press('Log in')
    },
    /** Gives a function that clicks where the button is. Unlike a locator, it works while a page is on its way. */
    async aimAt(name) {
      const { x, y, width, height } = await button(name).boundingBox()
      return () => page.mouse.click(x + width / 2, y + height / 2)
    },
    /** Clicks again while the first answer is on a slow line. A script may hold the second click back. */
    async doubleClick(name) {
      const click = await tab.aimAt(name)
      const { posts } = site
      let release
      site.delay = new Promise((resolve) => (release = resolve))
      await click()
      await until(() => expect(site.posts).toBe(posts + 1))
      await click()
      await vi.waitUntil(() => site.posts > posts + 1, 400).catch(() => {})
      release()
    },
    openAnother: async () => createTab(await page.context().newPage(), site),
  }
  return tab
}

import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { repository } from '../../../test/support/files.js'

const inBrowser = browserTests()

inBrowser("the starter's styles keep a checkbox or a radio button beside its label", async (open) => {
  const page = await open()
  await page.setContent(`<form>
    <label><input type="checkbox"> <span>Written by hand</span></label>
    <div class="field checkbox"><input type="checkbox" id="a"> <label for="a"><span>A whole field</span></label></div>
    <fieldset class="field"><label><input type="radio"> <span>A choice</span></label></fieldset>
  </form>`)
  await page.addStyleTag({ path: join(repository, 'packages/cli/starter/public/site.css') })
  for (const index of [0, 1, 2]) {
    const [box, label] = await Promise.all(['input', 'span'].map((tag) => page.locator(tag).nth(index).boundingBox()))
    expect(box.x + box.width).toBeLessThanOrEqual(label.x)
    expect(box.y + box.height).toBeGreaterThan(label.y + label.height / 2)
  }
})

inBrowser("the starter's styles break a long word on a narrow phone", async (open) => {
  const page = await open({ viewport: { width: 320, height: 600 } })
  const notice = `<p class="notice">${'w'.repeat(80)}@example.com</p>`
  await page.setContent(`${notice}<form>${notice}</form>`)
  await page.addStyleTag({ path: join(repository, 'packages/cli/starter/public/site.css') })
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(320)
})

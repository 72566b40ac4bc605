// The client and Chromium submit the same page, and the server must get the same bytes from both.
import { expect } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { cases } from './chromium/cases.js'
import { startComparing } from './chromium/compare.js'
import { FORMS_PER_PAGE, generatePages } from './chromium/generate.js'

const PAGES = Number(process.env.SUBMIT_PAGES ?? 20)
const SEED = Number(process.env.SUBMIT_SEED ?? 1)

/** One entry for each line, so that a difference is easy to find. */
const split = (request) =>
  request.url ? { ...request, url: request.url.split('&'), body: request.body?.split(/&|--BOUNDARY/) } : request

browserTests()(
  'submits what Chromium submits, for written and generated forms',
  async (open) => {
    const load = await startComparing(open)
    const everyForm = Array.from({ length: FORMS_PER_PAGE }, (_, form) => ({ form }))
    const generated = generatePages(PAGES, SEED).map((html, index) => [
      `page ${index} of seed ${SEED}`,
      { html, submits: everyForm },
    ])
    let [sent, tried] = [0, 0]

    for (const [name, page] of [...Object.entries(cases), ...generated]) {
      const { html, headers, submits = [{}] } = page.html ? page : { html: page }
      const submit = await load(html, headers)
      for (const each of submits) {
        const { ours, chromium } = await submit(each)
        expect.soft(split(ours), `${name} ${each.form ?? each.button ?? ''}`).toEqual(split(chromium))
        tried++
        if (chromium.url) sent++
      }
    }
    expect(sent / tried).toBeGreaterThan(0.7)
  },
  60_000 + PAGES * 3000,
)

// What a visitor does on a page of the browser.
import { vi } from 'vitest'

export const field = (page, name) => page.locator(`form [name="${name}"]`)
export const sees = (page, text) => page.getByText(text).first().waitFor()
export const button = (page, name) => page.getByRole('button', { name, exact: true }).first()

/** Presses a button, and waits for the next page with its script. */
export async function press(page, name) {
  await Promise.all([page.waitForEvent('load'), button(page, name).click()])
}

export async function fill(page, fields) {
  for (const [name, value] of Object.entries(fields)) await field(page, name).fill(value)
}

/** Playwright loses track of a page that is restored from memory, so this asks the browser itself. */
export async function drive(page) {
  const devtools = await page.context().newCDPSession(page)
  const evaluate = async (expression) =>
    (await devtools.send('Runtime.evaluate', { expression, returnByValue: true }).catch(() => {}))?.result.value

  async function leaveBy(script) {
    const entry = 'navigation.currentEntry.id'
    const left = await evaluate(entry)
    await evaluate(script)
    await vi.waitUntil(() => evaluate(`${entry} !== '${left}' && document.readyState === 'complete'`), 20_000)
  }
  return {
    evaluate,
    back: () => leaveBy('history.back()'),
    forward: () => leaveBy('history.forward()'),
    reload: () => devtools.send('Page.reload'),
    press: (name) =>
      leaveBy(`[...document.querySelectorAll('button')].findLast((each) => each.innerText === '${name}').click()`),
    read: (...names) =>
      Promise.all(names.map((name) => evaluate(`document.querySelector('form [name="${name}"]').value`))),
  }
}

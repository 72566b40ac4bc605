// What a visitor does on a page of the browser.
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

/** Types into the first field of each name, and presses the button if one is named. */
export async function fill(page, fields, button) {
  for (const [name, value] of Object.entries(fields)) await page.locator(`[name="${name}"]`).first().fill(value)
  if (button) await page.getByRole('button', { name: button, exact: true }).click()
}

export async function logIn(page, origin, account) {
  await page.goto(`${origin}/login`)
  await fill(page, account, 'Log in')
  await page.waitForURL('**/tickets')
}

export const sees = (page, text) => page.getByText(text).first().waitFor()

export const upload = (page, name, buffer) =>
  page.locator('[name=image]').setInputFiles({ name, mimeType: 'image/png', buffer })

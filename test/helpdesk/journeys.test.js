import { join } from 'node:path'
import Sqlite from 'libsql'
import { expect, onTestFinished, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { folderWith } from '../support/files.js'
import { fill, logIn, sees, upload } from './browser.js'
import { AGENT, CUSTOMER, png, startHelpdesk, startSlowProxy } from './support.js'

const inBrowser = browserTests({ backForwardCache: true })
const PASSWORD = 'a long enough password'

/** `read` gives the rows of a query, each as a list. */
async function start() {
  const env = { DATABASE_FILE: join(folderWith(), 'helpdesk.db') }
  const server = await startHelpdesk({ env })
  const db = new Sqlite(env.DATABASE_FILE, { timeout: 5000 })
  onTestFinished(() => db.close())
  return { ...server, env, db, read: (sql) => db.prepare(sql).raw().all() }
}

const readField = (page, name) => page.locator(`[name=${name}]`).first().inputValue()

/** Clicks again while the server has the first post, but its answer is still on the way. */
async function clickTwice(page, name, proxy) {
  const button = page.getByRole('button', { name, exact: true })
  await button.scrollIntoViewIfNeeded()
  const { x, y } = await button.boundingBox()
  const click = () => page.mouse.click(x + 5, y + 5)
  proxy.held = proxy.nextPost().then(click)
  await Promise.all([click(), proxy.held])
}

for (const javaScriptEnabled of [true, false]) {
  const how = `${javaScriptEnabled ? 'with' : 'without'} JavaScript`

  inBrowser(`a double click on a slow line signs up, opens a ticket and answers once, ${how}`, async (open) => {
    const [{ origin, read }, page] = await Promise.all([start(), open({ javaScriptEnabled })])
    const proxy = await startSlowProxy(origin, 400)

    await page.goto(`${proxy.origin}/signup?next=/tickets/new`)
    await fill(page, { name: 'Newcomer', email: 'new@example.com', password: PASSWORD, confirm: PASSWORD })
    await clickTwice(page, 'Sign up', proxy)
    await sees(page, 'Welcome, Newcomer.')
    await page.waitForLoadState()

    await fill(page, { subject: 'Once', text: 'Only once.' })
    await upload(page, 'shot.png', png(10, 10))
    await clickTwice(page, 'Open the ticket', proxy)
    // The second click aborts the first navigation, which would make waitForURL() fail.
    await vi.waitUntil(() => page.url().endsWith('/tickets/14'), 20_000)
    await page.waitForLoadState()

    await logIn(page, proxy.origin, AGENT)
    await page.goto(`${proxy.origin}/tickets/14`)
    await fill(page, { text: 'One answer.' })
    await clickTwice(page, 'Send', proxy)
    await sees(page, '1 comment')
    await page.waitForLoadState()
    await fill(page, { text: 'Another.' }, 'Send')
    await sees(page, '2 comments')

    expect(read('SELECT subject, image_name FROM tickets WHERE id > 13')).toEqual([['Once', 'shot.png']])
    expect(read('SELECT text FROM comments WHERE ticket_id = 14')).toEqual([['One answer.'], ['Another.']])
    expect(read('SELECT count(*) FROM outbox')).toEqual([[3]])
    // With JavaScript, a form whose post is pending is not even sent again.
    expect(proxy.posts.filter((path) => path === '/tickets/new')).toHaveLength(javaScriptEnabled ? 1 : 2)
  })

  inBrowser(`a screenshot outlasts a refused field, and one that is too large loses no text, ${how}`, async (open) => {
    const [{ origin }, page] = await Promise.all([start(), open({ javaScriptEnabled })])
    await logIn(page, origin, CUSTOMER)
    await page.goto(`${origin}/tickets/new`)
    await upload(page, 'huge.png', png(4000, 3500))
    await fill(page, { subject: 'Large', text: 'See the picture.' }, 'Open the ticket')
    await page.locator('.field .error', { hasText: '2' }).waitFor()
    await page.waitForLoadState()

    const image = png(300, 200)
    await upload(page, 'shot.png', image)
    await fill(page, { subject: ' ' }, 'Open the ticket')
    await page.locator('[name=subject][aria-invalid]').waitFor()
    if (!javaScriptEnabled) await page.locator('.kept-file', { hasText: 'shot.png' }).waitFor()
    await fill(page, { subject: 'Small' }, 'Open the ticket')
    await page.waitForURL('**/tickets/14')
    await sees(page, 'See the picture.')
    expect((await (await page.request.get(`${origin}/tickets/14/image`)).body()).equals(image)).toBe(true)
  })

  inBrowser(`a ticket and a comment wait through a login and a restart, ${how}`, async (open) => {
    const [first, page] = await Promise.all([start(), open({ javaScriptEnabled })])
    const { origin, db, read } = first
    await logIn(page, origin, CUSTOMER)
    await page.goto(`${origin}/tickets/new`)
    await upload(page, 'shot.png', png(10, 10))
    db.exec('DELETE FROM pagewright_sessions')
    await fill(page, { subject: 'Long', text: 'A long story.' }, 'Open the ticket')
    await page.waitForURL('**/login?next=*')

    first.child.kill()
    await first.exited
    await startHelpdesk({ env: { ...first.env, PORT: new URL(origin).port } })
    await fill(page, CUSTOMER, 'Log in')
    await page.locator('form .notice').waitFor()
    await page.waitForLoadState()
    expect(await readField(page, 'text')).toBe('A long story.')
    expect(read('SELECT id FROM tickets WHERE id > 13')).toEqual([])
    // Enter must send the form, although the note's Discard button comes first.
    await page.locator('[name=subject]').press('Enter')
    await page.waitForURL('**/tickets/14')
    expect(read('SELECT subject, image_name FROM tickets WHERE id > 13')).toEqual([['Long', 'shot.png']])

    db.exec('DELETE FROM pagewright_sessions')
    await fill(page, { text: 'And one more thing.' }, 'Send')
    await page.waitForURL('**/login?next=*')
    await fill(page, CUSTOMER, 'Log in')
    await page.waitForURL('**/tickets/14')
    await page.locator('#comments form .notice').waitFor()
    expect(await readField(page, 'text')).toBe('And one more thing.')
  })

  inBrowser(`a typed answer outlasts Close and a failure of the server, ${how}`, async (open) => {
    const [{ origin, db, read }, page] = await Promise.all([start(), open({ javaScriptEnabled })])
    await logIn(page, origin, AGENT)
    await page.goto(`${origin}/tickets/5`)
    await fill(page, { text: 'It is mended.' }, 'Close the ticket')
    await sees(page, 'The ticket is closed.')
    await page.waitForLoadState()
    expect(await readField(page, 'text')).toBe('It is mended.')

    db.exec('ALTER TABLE outbox RENAME TO away')
    await fill(page, { text: 'It is mended now.' }, 'Send')
    if (javaScriptEnabled) await page.locator('#comments form [role=alert]').waitFor()
    else await sees(page, 'Something went wrong').then(() => page.goto(`${origin}/tickets/5`))
    expect(await readField(page, 'text')).toBe('It is mended now.')

    db.exec('ALTER TABLE away RENAME TO outbox')
    await fill(page, {}, 'Send')
    await sees(page, '1 comment')
    await page.goto(`${origin}/tickets/5`)
    expect(await readField(page, 'text')).toBe('')
    expect(read('SELECT text FROM comments WHERE ticket_id = 5')).toEqual([['It is mended now.']])
  })

  inBrowser(`Discard drops a kept answer, and an empty one is not kept, ${how}`, async (open) => {
    const [{ origin, read }, page] = await Promise.all([start(), open({ javaScriptEnabled })])
    const note = page.locator('#comments .notice')
    await logIn(page, origin, AGENT)
    await page.goto(`${origin}/tickets/5`)
    await fill(page, {}, 'Close the ticket')
    await sees(page, 'The ticket is closed.')
    await page.waitForLoadState()
    expect(await note.count()).toBe(0)

    await fill(page, { text: 'Never mind.' }, 'Reopen the ticket')
    await sees(page, 'The ticket is open.')
    await page.waitForLoadState()
    await note.getByRole('button').click()
    await note.waitFor({ state: 'detached' })
    expect([await readField(page, 'text'), await page.locator('h1').count()]).toEqual(['', 1])
    expect(await page.locator('.brand').count()).toBe(1)
    await page.goto(`${origin}/tickets/5`)
    expect([await readField(page, 'text'), await note.count()]).toEqual(['', 0])
    expect(read('SELECT text FROM comments WHERE ticket_id = 5')).toEqual([])
  })

  inBrowser(`two tabs of the account page both keep their change, ${how}`, async (open) => {
    const [{ origin, read }, page] = await Promise.all([start(), open({ javaScriptEnabled })])
    await logIn(page, origin, CUSTOMER)
    const other = await page.context().newPage()
    for (const tab of [page, other]) await tab.goto(`${origin}/account`)
    await fill(other, { ...CUSTOMER, email: 'moved@example.com' }, 'Save')
    await sees(other, 'Your details are saved.')
    await page.bringToFront()
    await fill(page, { name: 'Renamed' }, 'Save')
    await sees(page, 'Your details are saved.')
    expect(read('SELECT name, email FROM users WHERE id = 1')).toEqual([['Renamed', 'moved@example.com']])
  })

  inBrowser(`after two searches and Back, the list agrees with its words, ${how}`, async (open) => {
    const [{ origin }, page] = await Promise.all([start(), open({ javaScriptEnabled })])
    await logIn(page, origin, CUSTOMER)
    for (const q of ['calendar', 'logo']) {
      await fill(page, { q }, 'Search')
      await page.waitForURL(`**/tickets?q=${q}*`)
    }
    await page.goBack({ waitUntil: 'commit' })
    await sees(page, 'Calendar is an hour off')
    await sees(page, 'Results for “calendar”')
    if (javaScriptEnabled) await expect.poll(() => readField(page, 'q')).toBe('calendar')
  })
}

inBrowser('a comment that meets no network stays, with a message, and is sent once later', async (open) => {
  const [{ origin, read }, page] = await Promise.all([start(), open()])
  await logIn(page, origin, AGENT)
  await page.goto(`${origin}/tickets/5`)
  await page.context().setOffline(true)
  await fill(page, { text: 'From a tunnel.' }, 'Send')
  await page.locator('#comments form [role=alert]', { hasText: 'That did not go through.' }).waitFor()
  expect(await readField(page, 'text')).toBe('From a tunnel.')

  await page.context().setOffline(false)
  await fill(page, {}, 'Send')
  await sees(page, '1 comment')
  expect(await page.locator('#comments [role=alert]').count()).toBe(0)
  expect(read('SELECT text FROM comments WHERE ticket_id = 5')).toEqual([['From a tunnel.']])
})

inBrowser('an agent changes the role of one person, and of nobody else', async (open) => {
  const [{ origin, read }, page] = await Promise.all([start(), open({ javaScriptEnabled: false })])
  await page.goto(`${origin}/signup`)
  await fill(page, { name: 'Newcomer', email: 'new@example.com', password: PASSWORD, confirm: PASSWORD }, 'Sign up')
  await sees(page, 'Welcome')
  await logIn(page, origin, AGENT)
  await page.goto(`${origin}/admin/people`)
  await page.locator('li', { hasText: 'Newcomer' }).getByRole('button').click()
  await sees(page, 'The role is changed.')
  expect(read('SELECT is_agent FROM users ORDER BY id')).toEqual([[0], [1], [1]])
})

import { createClient } from '@pagewright/testing'
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { png } from '../helpdesk/client.js'
import { addEvent, book, createSite, GUEST, logIn, ORGANISER, reachReview } from './support.js'

const app = await createSite()
afterAll(() => app.close())
const organiser = await logIn(app)
const visit = (url) => createClient(app).get(url)
const reload = ({ id }) => app.container.get('events').find(id)
const edit = ({ id }, prefix = '') => organiser.get(`${prefix}/organiser/edit/${id}`)
const confirm = (review) => review.submit({}, { button: 'Confirm booking' })

describe('the programme', () => {
  test('is paged, and a page out of range shows the nearest', async () => {
    const first = await visit('/')
    expect(first.texts('.events h2')).toHaveLength(6)
    expect(first.texts('.seats-left').slice(0, 3)).toEqual(['46 seats left', '7 seats left', 'Sold out'])
    expect((await first.follow('Later')).text('.events h2')).toBe('Improv Theatre')
    expect((await visit('/?page=-1')).text('.events h2')).toBe('Midnight Jazz')
    expect((await visit('/?page=999')).texts('.events h2')).not.toEqual([])
  })

  test('switches language on the same page, with its dates and prices', async () => {
    const { slug } = await addEvent(app)
    const page = await (await visit(`/events/${slug}`)).follow('Deutsch')
    expect(page.url).toBe(`/de/events/${slug}`)
    expect(page.html).toContain('<html lang="de" dir="ltr">')
    expect(page.texts('link[hreflang]')).toHaveLength(3)
    expect(page.text('.when')).toBe('Samstag, 1. Juli 2090 · 20:00 Uhr')
    expect(page.text('.prices dd')).toMatch(/^19,90\s€$/)
  })

  test('neither lists nor sells an event that has started', async () => {
    const { slug } = await addEvent(app, { title: 'Over', starts: new Date(0) })
    expect((await visit('/')).texts('.events h2')).not.toContain('Over')
    const page = await visit(`/checkout/${slug}/tickets`)
    expect([page.url, page.text('.seats-left')]).toEqual([`/events/${slug}`, 'Booking has closed'])
  })

  test.each(['/de/nope', '/de/events/nope', '/de/checkout/nope/review', '/de/bookings/nope'])(
    'answers %s with a German 404',
    async (url) => {
      const page = await visit(url)
      expect([page.status, page.text('h1')]).toEqual([404, 'Diese Bühne ist leer'])
    },
  )

  test('answers a failure with its own error page', async () => {
    const spy = vi.spyOn(app.container.get('events'), 'countUpcoming').mockImplementation(() => {
      throw new Error('The disk is gone.')
    })
    onTestFinished(() => spy.mockRestore())
    const page = await visit('/de')
    expect([page.status, page.text('h1')]).toEqual([500, 'Das hat nicht geklappt'])
  })

  test('allows no inline code and nothing from other sites', async () => {
    const policy = (await visit('/')).headers['content-security-policy']
    expect(policy).toContain("default-src 'none'")
    expect(policy).not.toMatch(/unsafe|https:|\*/)
  })

  test('has a sitemap in both languages, which robots.txt names', async () => {
    const { html } = await visit('/sitemap.xml')
    for (const path of ['/', '/de', '/events/open-choir', '/de/events/open-choir'])
      expect(html).toContain(`<loc>http://localhost${path}</loc>`)
    expect((await visit('/robots.txt')).html).toBe(
      'User-agent: *\nDisallow: /organiser\nDisallow: /de/organiser\n\nSitemap: http://localhost/sitemap.xml\n',
    )
  })

  test('gives an event as a calendar file', async () => {
    const { slug } = await addEvent(app, { title: 'Bread, butter' })
    const { html } = await (await visit(`/events/${slug}`)).follow('Add to calendar')
    expect(html).toContain('\r\nDTSTART:20900701T180000Z\r\nSUMMARY:Bread\\, butter\r\n')
  })
})

describe('the checkout', () => {
  test('books in steps, and takes the seats', async () => {
    const event = await addEvent(app)
    const review = await reachReview(createClient(app), event, [3, 1])
    expect([review.text('.total dd'), reload(event).seatsLeft]).toEqual(['€69.70', 7])
    const done = await confirm(review)
    expect(done.text('.reference strong')).toMatch(/^LH-\d{5}$/)
    expect(done.texts('.prices dt').slice(0, 2)).toEqual(['3 × Stalls', '1 × Gallery'])
    expect((await visit(`/events/${event.slug}`)).text('.seats-left')).toBe('3 seats left')
  })

  test('keeps what was entered on the way back, and forward again', async () => {
    const event = await addEvent(app)
    const details = await (await reachReview(createClient(app), event, [2, 1])).follow('Back')
    const tickets = await details.follow('Back')
    expect([...tickets.formData().values()]).toEqual(['2', '1'])
    expect(Object.fromEntries((await tickets.submit()).formData())).toEqual(GUEST)
  })

  test('sends a visitor to the step that they skipped', async () => {
    const [client, { slug, tickets }] = [createClient(app), await addEvent(app)]
    const page = await client.get(`/de/checkout/${slug}/review`)
    expect(page.url).toBe(`/de/checkout/${slug}/tickets`)
    await page.submit({ [`quantities[${tickets[0].id}]`]: 1 })
    expect((await client.get(`/de/checkout/${slug}/review`)).url).toBe(`/de/checkout/${slug}/details`)
  })

  test('says in German what is missing', async () => {
    const { slug, tickets } = await addEvent(app)
    const empty = await (await visit(`/de/checkout/${slug}/tickets`)).submit()
    expect(empty.errors).toEqual({ '': 'Wählen Sie mindestens eine Karte.' })
    const details = await empty.submit({ [`quantities[${tickets[0].id}]`]: 1 })
    expect((await details.submit({ name: ' ', email: 'nope' })).errors).toEqual({
      name: 'Füllen Sie dieses Feld aus.',
      email: 'Geben Sie eine Adresse wie name@example.com ein.',
    })
  })

  test('says so at once when seats went while the visitor chose', async () => {
    const event = await addEvent(app)
    const page = await visit(`/checkout/${event.slug}/tickets`)
    await book(app, event, [4])
    const name = `quantities[${event.tickets[0].id}]`
    expect((await page.submit({ [name]: 2 })).errors).toEqual({ [name]: 'Only 1 is left.' })
  })

  test('gives the last seats to one of several who confirm at once, and nothing to the others', async () => {
    const event = await addEvent(app)
    const reviews = await Promise.all([1, 2, 3].map(() => reachReview(createClient(app), event, [1, 2])))
    const pages = await Promise.all(reviews.map(confirm))
    expect(pages.flatMap((page) => page.texts('.reference'))).toHaveLength(1)
    expect(pages.flatMap((page) => page.texts('.warning'))).toHaveLength(2)
    expect(reload(event).tickets.map(({ sold }) => sold)).toEqual([1, 2])
  })

  test('books once, however often it is confirmed', async () => {
    const event = await addEvent(app)
    const review = await reachReview(createClient(app), event, [1])
    const pages = [...(await Promise.all([confirm(review), confirm(review)])), await confirm(review)]
    expect(new Set(pages.map((page) => page.text('.reference'))).size).toBe(1)
    expect(reload(event).seatsLeft).toBe(6)
  })

  test('confirms nothing that the review did not show', async () => {
    const [client, event] = [createClient(app), await addEvent(app)]
    const stale = await reachReview(client, event, [1])
    await reachReview(client, event, [4])
    const fresh = await confirm(stale)
    expect(fresh.text('.warning')).toContain('has changed')

    await (await edit(event)).submit({ 'tickets[0][price]': '99' })
    expect((await confirm(fresh)).text('.warning')).toContain('A price has changed')
    expect(reload(event).seatsLeft).toBe(7)
  })
})

describe('the login', () => {
  test.each(['', '/edit', '/edit/1', '/sales/1', '/sales/1/bookings.csv'])('guards /organiser%s', async (path) => {
    for (const prefix of ['', '/de'])
      expect((await visit(`${prefix}/organiser${path}`)).url).toContain(`${prefix}/login?`)
  })

  test('leads back to the page that was asked for, until the logout', async () => {
    const client = createClient(app)
    const refused = await (await client.get('/de/organiser/sales/1')).submit({ ...ORGANISER, password: 'wrong' })
    expect(refused.errors).toEqual({ '': 'E-Mail und Passwort passen nicht zusammen.' })
    const page = await refused.submit(ORGANISER)
    expect(page.url).toBe('/de/organiser/sales/1')
    expect((await page.submit({}, { button: 'Abmelden' })).text('.notice')).toBe('Sie sind abgemeldet.')
    expect((await client.get('/organiser')).url).toContain('/login')
  })

  test('never leads to another site', async () => {
    expect((await (await visit('/login?next=//example.com')).submit(ORGANISER)).url).toBe('/organiser')
  })
})

describe('the edit form', () => {
  test.each(['', '/de'])('changes nothing when it is saved untouched at %s/organiser', async (prefix) => {
    const event = await addEvent(app, { tickets: [{ name: 'Box', price: '1250', seats: 1000 }] })
    expect((await (await edit(event, prefix)).submit({}, { form: '.editor' })).url).toBe(`${prefix}/organiser`)
    expect(reload(event)).toEqual(event)
  })

  test('reads a time in Berlin, a German price and a cleared field', async () => {
    const event = await addEvent(app)
    const page = await edit(event, '/de')
    expect(page.formData('.editor').get('tickets[0][price]')).toBe('19,90')
    await page.submit({ starts: '2090-01-10T20:00', doors: null, 'tickets[0][price]': '1.234,5' })
    expect(reload(event)).toMatchObject({
      starts: new Date('2090-01-10T19:00Z'),
      doors: null,
      tickets: [{ cents: 123450 }, { cents: 1000 }],
    })
  })

  test('words each mistake, and keeps what was typed', async () => {
    const page = await (await edit(await addEvent(app), '/de')).submit({
      slug: 'open-choir',
      starts: '2030-03-31T02:30',
      tickets: [{ price: 'frei', seats: 0 }],
    })
    expect(page.errors).toEqual({
      slug: 'Eine andere Veranstaltung hat diesen Kurznamen.',
      starts: 'Diese Uhrzeit entfällt an diesem Tag wegen der Zeitumstellung. Wählen Sie eine andere.',
      'tickets[0][price]': 'Geben Sie einen Preis wie 19,90 ein.',
      'tickets[0][seats]': 'Geben Sie mindestens 1 ein.',
    })
    expect(page.texts('.error-summary a')).toHaveLength(4)
    expect(page.formData('.editor').get('tickets[0][price]')).toBe('frei')
  })

  test('makes a new event, with a row added', async () => {
    const blank = await (await organiser.get('/organiser')).follow('New event')
    const fields = { title: 'New', slug: 'new', starts: '2090-05-01T20:00', description: 'Text' }
    const tickets = [{ name: 'A', price: '5', seats: 3 }]
    const longer = await blank.submit({ ...fields, tickets }, { button: 'Add a ticket type' })
    const saved = await longer.submit({ 'tickets[1]': { name: 'B', price: '0', seats: 4 } })
    expect(saved.text('.notice')).toBe('“New” is saved.')
    expect((await visit('/events/new')).texts('.prices dd')).toEqual(['€5.00', '€0.00'])
  })

  test('asks a blank new event for each field that it needs', async () => {
    const page = await (await organiser.get('/de/organiser/edit')).submit({}, { button: 'Speichern' })
    expect(page.texts('.error-summary a')).toEqual([
      'Titel: Füllen Sie dieses Feld aus.',
      'Kurzname: Füllen Sie dieses Feld aus.',
      'Beginn: Geben Sie ein Datum und eine Uhrzeit ein, die es gibt.',
      'Beschreibung: Füllen Sie dieses Feld aus.',
      'Legen Sie mindestens eine Kartenart an.',
    ])
  })

  test('removes a ticket type, but never seats that are sold', async () => {
    const event = await addEvent(app)
    await book(app, event, [0, 2])
    const page = await edit(event)
    const remove = async (row) =>
      (await page.submit({}, { button: `fieldset:nth-of-type(${row}) button` })).submit({}, { button: 'Save' })
    expect((await page.submit({ 'tickets[1][seats]': 1 })).errors).toEqual({
      'tickets[1][seats]': 'More than this are already sold.',
    })
    expect((await remove(2)).errors['']).toContain('cannot be removed')
    await remove(1)
    expect(reload(event).tickets).toMatchObject([{ id: event.tickets[1].id, sold: 2 }])
  })

  test('saves neither an unknown event nor the ticket of another', async () => {
    const event = await addEvent(app)
    const fields = Object.fromEntries((await edit(event)).formData('.editor'))
    expect((await organiser.post('/organiser/edit/9999', { ...fields, slug: 'other' })).status).toBe(404)
    const page = await organiser.post(`/organiser/edit/${event.id}`, { ...fields, 'tickets[0][id]': 1 })
    expect([page.status, reload(event)]).toEqual([422, event])
  })

  test('takes a poster only if it is an image, and keeps it through later edits', async () => {
    const [event, image] = [await addEvent(app), png(8, 8)]
    const upload = async (bytes) =>
      (await edit(event)).submit({ poster: new File([bytes], 'a.png', { type: 'image/png' }) })
    expect((await upload('<html>')).errors).toEqual({ poster: 'Choose a PNG, JPEG or WebP image.' })
    expect((await upload(png(1500, 1500))).errors).toEqual({ poster: 'Choose an image of up to 2 MB.' })
    await upload(image)
    await (await edit(event)).submit({ title: 'Renamed' })
    const { headers, bytes } = await visit(`/events/${event.slug}/poster`)
    expect([headers['content-type'], image.equals(bytes)]).toEqual(['image/png', true])
  })

  test('limits live checks without using up the real post', async () => {
    const page = await edit(await addEvent(app))
    const check = () => page.submit({}, { button: 'Save', headers: { 'pagewright-validate': '1' } })
    const statuses = []
    for (let count = 0; count < 61; count++) statuses.push((await check()).status)
    expect(statuses.slice(-2)).toEqual([204, 429])
    expect((await check()).text('.intro p')).toContain('Please wait a minute.')
    expect((await page.submit({}, { button: 'Save' })).url).toBe('/organiser')
  })
})

describe('sales', () => {
  test('are summed by ticket type, at the prices that were booked', async () => {
    const event = await addEvent(app)
    await book(app, event, [2, 1])
    await (await edit(event)).submit({ 'tickets[0][price]': '30' })
    await book(app, event, [1])
    const page = await organiser.get(`/organiser/sales/${event.id}`)
    expect(page.texts('.totals dd')).toEqual(['2', '4 / 7', '€79.80'])
    expect(page.texts('tbody td')).toEqual(['3', '2', '€69.80', '1', '1', '€10.00'])
  })

  test('are exported as CSV, in which no name is a formula', async () => {
    const event = await addEvent(app)
    await book(app, event, [2], { ...GUEST, name: '=1+1, "Guest"' })
    const { headers, bytes } = await (await organiser.get(`/organiser/sales/${event.id}`)).follow('Export as CSV')
    expect(headers['content-disposition']).toBe(`attachment; filename="${event.slug}.csv"`)
    expect(Buffer.from(bytes).toString().split('\n')).toEqual([
      '\uFEFFReference,Booked at,Name,Email,Ticket,Quantity,Unit price',
      expect.stringMatching(/^LH-\d+,[^,]+Z,"'=1\+1, ""Guest""",test@example.com,Stalls,2,19.90$/),
      '',
    ])
  })
})

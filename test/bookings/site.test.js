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
    expect(page.text('.when')).toMatch(/^Samstag, 1. Juli 2090 · 20:00\sUhr$/)
    expect(page.text('.prices dd')).toMatch(/^19,90\s€$/)
  })

  test('neither lists nor sells an event that has started', async () => {
    const { slug } = await addEvent(app, { title: 'Over', starts: new Date(0) })
    expect((await visit('/')).texts('.events h2')).not.toContain('Over')
    const page = await visit(`/checkout/${slug}/tickets`)
    expect([page.text('.seats-left'), page.texts('main select, main button')]).toEqual(['Booking has closed', []])
  })

  test('has German texts, and the English ones where the organiser gave none', async () => {
    const event = await addEvent(app)
    await (await edit(event)).submit({ titleDe: 'Probe', 'tickets[0][nameDe]': 'Parkett' })
    const read = async (prefix) => (await visit(`${prefix}/events/${event.slug}`)).texts('h1, h1 + p, .prices dt')
    expect(await read('/de')).toEqual(['Probe', 'For a test.', 'Parkett', 'Gallery'])
    expect(await read('')).toEqual(['Test Event', 'For a test.', 'Stalls', 'Gallery'])
    expect((await visit(`/de/events/${event.slug}/calendar.ics`)).html).toContain('SUMMARY:Probe')
    expect((await visit('/de')).text('.events h2')).toBe('Jazz um Mitternacht')
    expect((await (await book(app, event, [1])).follow('Deutsch')).text('.prices dt')).toBe('1 × Parkett')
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
    const tickets = await details.submit({}, { button: 'Back' })
    expect(tickets.texts('option[selected]')).toEqual(['2', '1'])
    expect(Object.fromEntries((await tickets.submit()).formData())).toMatchObject(GUEST)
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
      email: 'Geben Sie eine E-Mail-Adresse ein, etwa name@example.com.',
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

  test('shows the booking in place of its review, and then starts afresh', async () => {
    const [client, event] = [createClient(app), await addEvent(app)]
    const review = await reachReview(client, event, [1])
    const done = await confirm(review)
    expect((await client.get(review.url)).url).toBe(done.url)
    expect((await client.get(`/checkout/${event.slug}/tickets`)).texts('option[selected]')).toEqual(['0', '0'])
    expect((await confirm(await reachReview(client, event, [1]))).url).not.toBe(done.url)
    expect(reload(event).seatsLeft).toBe(5)
  })

  test('keeps a cart for each event', async () => {
    const [client, first, second] = [createClient(app), await addEvent(app), await addEvent(app)]
    for (const review of [await reachReview(client, first, [1]), await reachReview(client, second, [2])])
      await confirm(review)
    expect([reload(first).seatsLeft, reload(second).seatsLeft]).toEqual([6, 5])
  })

  test('tells a visitor who loses the last seat, at either step', async () => {
    const event = await addEvent(app)
    const review = await reachReview(createClient(app), event, [1])
    const tickets = await visit(`/checkout/${event.slug}/tickets`)
    await book(app, event, [5, 2])
    for (const page of [await confirm(review), await tickets.submit({ [`quantities[${event.tickets[0].id}]`]: 1 })])
      expect(page.text('main')).toMatch(/nothing was booked.*Sold out/)
  })

  test('outlives a new short name, as links do, and no other event gets the old one', async () => {
    const event = await addEvent(app)
    const review = await reachReview(createClient(app), event, [1])
    await (await edit(event)).submit({ slug: `${event.slug}-new` })
    expect((await confirm(review)).text('h1')).toBe('Your seats are booked')
    expect((await visit(`/de/events/${event.slug}`)).url).toBe(`/de/events/${event.slug}-new`)
    expect((await (await edit(await addEvent(app))).submit({ slug: event.slug })).errors).toHaveProperty('slug')
    await (await edit(event)).submit({ slug: event.slug })
    expect(reload(event).slug).toBe(event.slug)
  })

  test('books a new start time only after it has said so', async () => {
    const event = await addEvent(app)
    const review = await reachReview(createClient(app), event, [1])
    const tickets = await visit(`/checkout/${event.slug}/tickets`)
    await (await edit(event)).submit({ starts: '2090-07-02T21:00' })
    const later = await (await tickets.submit({ [`quantities[${event.tickets[0].id}]`]: 1 })).submit(GUEST)
    expect((await confirm(later)).text('.warning')).toContain('new start time')
    const told = await confirm(review)
    expect([told.text('.warning'), told.text('.when')]).toEqual([
      expect.stringContaining('new start time'),
      'Sun, Jul 2 · 21:00',
    ])
    expect(reload(event).seatsLeft).toBe(7)
    await confirm(await (await told.submit()).submit())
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
      slug: 'Eine andere Veranstaltung hat oder hatte diesen Kurznamen.',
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
      'Beginn: Füllen Sie dieses Feld aus.',
      'Beschreibung: Füllen Sie dieses Feld aus.',
      'Kurzname: Füllen Sie dieses Feld aus.',
      'Legen Sie mindestens eine Kartenart an.',
    ])
  })

  test('removes ticket types, but never seats that are sold', async () => {
    const event = await addEvent(app)
    const booking = await book(app, event, [0, 2])
    const page = await edit(event)
    expect((await page.submit({ 'tickets[1][seats]': 1 })).errors).toEqual({
      'tickets[1][seats]': 'More than this are already sold.',
    })
    let next = await page.submit({}, { button: 'Add a ticket type' })
    next = await next.submit(
      { 'tickets[2]': { name: 'Box', price: '5', seats: 3 } },
      { button: 'fieldset:nth-of-type(1) button' },
    )
    next = await next.submit({}, { button: 'fieldset:nth-of-type(1) button' })
    const asked = await next.submit({}, { button: 'Save' })
    expect(asked.texts('.warning p')).toEqual(['“Gallery” goes off sale. The 2 tickets that are sold stay valid.'])
    expect(reload(event).tickets).toHaveLength(2)
    await asked.submit({}, { button: 'Save anyway' })
    expect(reload(event)).toMatchObject({ tickets: [{ name: 'Box' }], seats: 5, seatsLeft: 3 })
    expect((await visit(booking.url)).text('.prices dt')).toBe('2 × Gallery')
    expect((await organiser.get(`/organiser/sales/${event.id}`)).texts('tbody th')).toEqual(['Gallery', 'Box'])
  })

  test('asks before it moves an event that has bookings', async () => {
    const event = await addEvent(app)
    await book(app, event, [1])
    const asked = await (await edit(event)).submit({ starts: '2090-07-02T21:00' })
    expect([asked.text('.warning p'), reload(event).starts]).toEqual([
      expect.stringContaining('old start time'),
      event.starts,
    ])
    await asked.submit({}, { button: 'Save anyway' })
    expect(reload(event).starts).toEqual(new Date('2090-07-02T19:00Z'))
  })

  test('keeps both changes of two saves at the same moment', async () => {
    const event = await addEvent(app)
    const [first, second] = [await edit(event), await edit(event)]
    const poster = new File([png(8, 8)], 'a.png', { type: 'image/png' })
    await Promise.all([first.submit({ title: 'First', poster }), second.submit({ description: 'Second', poster })])
    expect(reload(event)).toMatchObject({ title: 'First', description: 'Second', hasPoster: true })
  })

  test('tells an organiser who changes a ticket type that another has removed', async () => {
    const event = await addEvent(app)
    const [first, second] = [await edit(event), await edit(event)]
    await (await first.submit({}, { button: 'fieldset:nth-of-type(2) button' })).submit({}, { button: 'Save' })
    const told = await second.submit({ 'tickets[1][seats]': 9 })
    expect(Object.keys(told.errors)).toEqual(['tickets[1][name]'])
    await told.submit({}, { button: 'Save' })
    expect(reload(event).tickets).toMatchObject([{ name: 'Stalls' }, { name: 'Gallery', seats: 9 }])
  })

  test('leaves old bookings with the names that were booked', async () => {
    const event = await addEvent(app)
    const booking = await book(app, event, [1])
    await (await edit(event)).submit({ 'tickets[0][name]': 'Standing' })
    expect([reload(event).tickets[0].name, (await visit(booking.url)).text('.prices dt')]).toEqual([
      'Standing',
      '1 × Stalls',
    ])
  })

  test('takes no start in the past, but corrects an event that is over', async () => {
    const page = await (await edit(await addEvent(app))).submit({ starts: '2020-01-01T20:00' })
    expect(page.errors).toEqual({ starts: 'Enter a time in the future.' })
    const over = await addEvent(app, { starts: new Date(0) })
    await (await edit(over)).submit({ title: 'Corrected' })
    expect(reload(over).title).toBe('Corrected')
  })

  test('shows the poster, and removes it', async () => {
    const event = await addEvent(app, { poster: new File([png(8, 8)], 'a.png') })
    const page = await edit(event)
    expect(page.texts(`.editor img[src="/events/${event.slug}/poster"]`)).toHaveLength(1)
    await page.submit({ removePoster: true })
    expect([reload(event).hasPoster, (await edit(event)).texts('.editor img')]).toEqual([false, []])
  })

  test('saves neither an unknown event nor the ticket of another', async () => {
    const event = await addEvent(app)
    const fields = Object.fromEntries((await edit(event)).formData('.editor'))
    expect((await organiser.post('/organiser/edit/9999', { ...fields, slug: 'other' })).status).toBe(404)
    const other = await addEvent(app)
    const forged = { 'tickets[0][id]': other.tickets[0].id, 'tickets[0][name]': 'Taken' }
    const page = await organiser.post(`/organiser/edit/${event.id}`, { ...fields, ...forged })
    expect([page.url, reload(other)]).toEqual(['/organiser', other])
  })

  test('takes a poster only if it is an image, and keeps it through later edits', async () => {
    const [event, image] = [await addEvent(app), png(8, 8)]
    const upload = async (bytes) =>
      (await edit(event)).submit({ poster: new File([bytes], 'a.png', { type: 'image/png' }) })
    expect((await upload('<html>')).errors).toEqual({ poster: 'Choose a PNG, JPEG or WebP image.' })
    expect((await upload(png(1500, 1500))).errors).toEqual({ poster: 'Choose a file of 2 MB or less.' })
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
      '\uFEFFReference,Booked at (Berlin time),Name,Email,Ticket,Quantity,Unit price',
      expect.stringMatching(/^LH-\d+,[^,]+,"'=1\+1, ""Guest""",test@example.com,Stalls,2,19.90$/),
      '',
    ])
  })

  test('are exported with Berlin times, and in German with commas in prices', async () => {
    const event = await addEvent(app, { tickets: [{ name: 'Box', nameDe: 'Loge', price: '1250.5', seats: 5 }] })
    await book(app, event, [2], { ...GUEST, name: 'Guest; Test' })
    app.container
      .get('db')
      .run('UPDATE bookings SET created = ? WHERE event_id = ?', Date.parse('2030-06-30T22:30Z'), event.id)
    const { html } = await organiser.get(`/de/organiser/sales/${event.id}/bookings.csv`)
    expect(html).toContain(';Anzahl;Einzelpreis\n')
    expect(html).toContain(';2030-07-01 00:30;"Guest; Test";test@example.com;Loge;2;"1250,50"\n')
  })
})

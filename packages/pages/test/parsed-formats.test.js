// What a page of another media type gives to a parser of that type.
import { safe } from '@pagewright/views'
import { parseXml } from '@rgrove/parse-xml'
import { parse as parseCsv } from 'csv-parse/sync'
import fc from 'fast-check'
import ICAL from 'ical.js'
import { describe, expect, test } from 'vitest'
import { siteWith } from './support.js'

/** Gives a function that renders the page with some data. */
async function pageWith(name, template, more, viewOptions) {
  const helpers = { bold: (html) => safe(`<b>${html}</b>`), html: safe }
  let locals
  const before = (app) => app.addHook('onRequest', async (_, reply) => void Object.assign(reply.locals, locals))
  const app = await siteWith(
    { [`${name}.ejs`]: template, ...more },
    { viewOptions: { helpers, cache: true, ...viewOptions }, before },
  )
  return async (data) => {
    locals = data
    return (await app.inject(`/${name}`)).body
  }
}

const PIECES = [...',;:"\'\\^<>&=+@ \t\nan1é😀\0\x1b\x7f\uffff\u2028', '\r\n', ']]>', '\\n', "^'", 'x'.repeat(70)]
const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => pieces.join(''))
const forAnyText = (check) =>
  fc.assert(
    fc.asyncProperty(texts, async (text) => void (await check(text))),
    { seed: 5545, numRuns: Number(process.env.PROPERTY_RUNS ?? 150) },
  )

const HTML_HELPERS = [
  'json([text])',
  'e(text)',
  'escapeHtmlAttr(text)',
  'attrs({ title: text })',
  'bold(text)',
  'headTitle().set(text)',
  "placeholder('p').set(text)",
  "headMeta('description', text)",
]

describe('CSV', () => {
  test.each([...HTML_HELPERS, 'text', 'Promise.resolve(bold(text))'])('%s is one cell and no formula', async (call) => {
    const render = await pageWith('a.csv', `a,<%= ${call} %>,b\n`)
    async function check(text) {
      const rows = parseCsv(await render({ text }))
      expect(rows).toEqual([['a', expect.not.stringMatching(/^\s*[=+@]/), 'b']])
    }
    await check('x,=1+1,')
    await forAnyText(check)
  })

  test('the cell of json() is that JSON', async () => {
    const render = await pageWith('a.csv', '<%= json([text]) %>')
    await forAnyText(async (text) => expect(JSON.parse(parseCsv(await render({ text }))[0][0])).toEqual([text]))
  })

  test.each([
    "<%= partial('_row', { text }) %>",
    "<%= partial('_slow', { text }) %>",
    "<%= defer('_row', { text }) %>",
    "<%- include('_row') %>",
    "<% start('s') %>1,<%= text %><% stop() %><%= section('s') %>",
    "<% component('_body') %>1,<%= text %><% stop() %>",
    "<% placeholder('p').captureStart() %>1,<%= text %><% placeholder('p').captureEnd() %><%= placeholder('p') %>",
    "<% layout('./_content') %>1,<%= text %>",
    "<%= safe('1,') %><%= csvCell(text) %>",
  ])('%s is printed as it is', async (template) => {
    const render = await pageWith('a.csv', template, {
      '_row.ejs': '1,<%= text %>',
      '_slow.ejs': '1,<%= await text %>',
      '_body.ejs': '<%= body %>',
      '_content.ejs': '<%= content %>',
    })
    expect(parseCsv(await render({ text: 'a,"b' }))).toEqual([['1', 'a,"b']])
  })
})

test.each([...HTML_HELPERS.slice(1), 'csvCell(text)'])(
  '%s stays inside a string of JSON or of a script',
  async (call) => {
    const [plain, json, script] = await Promise.all([
      pageWith('a.txt', `<%= ${call} %>`),
      pageWith('a.json', `"<%= ${call} %>"`),
      pageWith('a.js', `return '<%= ${call} %>'`),
    ])
    const data = { text: `\\"',\n` }
    const text = await plain(data)
    expect([JSON.parse(await json(data)), new Function(await script(data))()]).toEqual([text, text])
  },
)

describe('a placeholder that holds only captured text', () => {
  const FILL = `<% for (const piece of [1, 2]) { placeholder('p').captureStart() %><%= piece %><% placeholder('p').captureEnd() } -%>\n`
  const PRINT = "<%= placeholder('p').setPrefix(text).setSeparator(text).setPostfix(text) %>"
  const inEvent = (line) => `BEGIN:VCALENDAR\nBEGIN:VEVENT\n${line}\nEND:VEVENT\nEND:VCALENDAR`

  test.each([
    ['a.txt', '$'],
    ['a.json', '"$"'],
    ['a.js', "'$'"],
    ['a.css', 'a { content: "$" }'],
    ['a.xml', '<a b="$">$</a>'],
    ['a.ics', inEvent('SUMMARY:$\nATTENDEE;CN=$:mailto:a@b.example')],
  ])('has its prefix, separator and postfix escaped as any text in %s', async (name, template) => {
    const [actual, expected] = await Promise.all([
      pageWith(name, FILL + template.replaceAll('$', PRINT)),
      pageWith(name, template.replaceAll('$', '<%= text %>1<%= text %>2<%= text %>')),
    ])
    await forAnyText(async (text) =>
      expect(await actual({ text: `a${text}` })).toBe(await expected({ text: `a${text}` })),
    )
  })

  test('is one cell of a CSV file, and no formula', async () => {
    const render = await pageWith('a.csv', `${FILL}a,${PRINT},b`)
    expect(parseCsv(await render({ text: '=",&' }))).toEqual([['a', `'=",&1=",&2=",&`, 'b']])
    await forAnyText(async (text) =>
      expect(parseCsv(await render({ text: `${text}a` }))).toEqual([
        ['a', expect.not.stringMatching(/^\s*[=+@]/), 'b'],
      ]),
    )
  })

  test.each([
    ['a.csv', "'\\n'", '1\n2'],
    ['a.json', "',\\n'", '1,\n2'],
    ['a.csv', "safe('\\n')", '1\n2'],
    ['a.json', "safe(',\\n')", '1,\n2'],
    ['a.json', 'html(`<br class="a">`)', '1<br class=\\"a\\">2'],
    ['a.xml', "html('<br>')", '1<br/>2'],
  ])('in %s, prints the separator %s as %j', async (name, separator, expected) => {
    const render = await pageWith(name, `${FILL}<%= placeholder('p').setSeparator(${separator}) %>`)
    expect(await render({})).toBe(expected)
  })
})

describe('XML', () => {
  const allowed = (text) => text.replace(/(?![\t\n\r\x7f])[\p{Cc}\uffff]/gu, '\ufffd')

  test('attrs() gives each attribute a value, and refuses a name that XML does not have', async () => {
    const render = await pageWith('a.xml', '<a <%= attrs(given) %>><b <%- attrs(given) %>/></a>')
    const { root } = parseXml(await render({ given: { selected: true, hidden: false, 'xml:lang': 'de' } }))
    const attributes = { selected: 'selected', 'xml:lang': 'de' }
    expect([root, ...root.children]).toMatchObject([{ attributes }, { attributes }])
    expect(await render({ given: { '1(': 1 } })).toContain('cannot write an attribute named')
  })

  test('a value is read back from an attribute and from an element', async () => {
    const template = `<a <%= attrs({ a: text }) %> b="<%= text %>" c='<%= e(text) %>' d="<%= json([text]) %>"><%= text %></a>`
    const render = await pageWith('a.xml', template)
    await forAnyText(async (text) => {
      const { root } = parseXml(await render({ text }))
      const { a, b, c, d } = root.attributes
      expect([a, b, c, allowed(JSON.parse(d)[0])]).toEqual(Array(4).fill(allowed(text)))
      expect(root.text).toBe(allowed(text).replaceAll('\r\n', '\n'))
    })
  })

  test.each([
    ...HTML_HELPERS.filter((call) => !call.startsWith('bold')),
    'csvCell(text)',
    "headLink('/a.css', { title: text })",
    "headScript('/a.js', { defer: true, title: text })",
  ])('%s is well-formed', async (call) => {
    const render = await pageWith('a.xml', `<a><%= ${call} %></a>`)
    await forAnyText(async (text) => expect(parseXml(await render({ text })).root.name).toBe('a'))
  })

  test.each([
    ['a page', "<a><%= vite('a.ts') %></a>"],
    ['a page, unescaped', "<a><%- vite('a.ts') %></a>"],
    ['a page and its layout', "<% layout('./_frame') %><%= vite('a.ts') %>"],
  ])('vite() closes its tags in %s', async (_, template) => {
    const manifest = { 'a.ts': { file: 'a.js', isEntry: true, css: ['a.css'], imports: ['b'] }, b: { file: 'b.js' } }
    const frame = { '_frame.ejs': "<a><%= vite('a.ts') %><%- body %></a>" }
    const render = await pageWith('a.xml', template, frame, { assets: { manifest } })
    const { root } = parseXml(await render({ cspNonce: 'n' }))
    expect(root.children.flatMap(({ name }) => name ?? [])).toEqual(['meta', 'link', 'script', 'link'])
  })

  test.each([
    ['<input required size=2><br >', '<input required="required" size="2"/><br/>'],
    ['<link>a</link><path d="M0 0" />'],
    ['<!-- <br> --><![CDATA[<br>]]><script>"<br>"</script>'],
  ])("the app's markup %s stays markup", async (given, expected = given) => {
    expect(await (await pageWith('a.svg', '<%= html(given) %>'))({ given })).toBe(expected)
  })
})

describe('iCalendar', () => {
  const calendarWith = (lines, more) =>
    pageWith('a.ics', `BEGIN:VCALENDAR\nBEGIN:VEVENT\n${lines}\nEND:VEVENT\nEND:VCALENDAR`, more)
  const allowed = (text) => text.replaceAll('\r\n', '\n').replace(/(?![\t\n])\p{Cc}/gu, '\ufffd')

  function parseEvent(body) {
    // The parser lets these rules of RFC 5545 pass.
    expect(body).toMatch(/^(?:(?:\t|\P{Cc})+\r\n)+$/u)
    expect(body.split('\r\n').filter((line) => Buffer.byteLength(line) > 75)).toEqual([])
    return new ICAL.Component(ICAL.parse(body)).getFirstSubcomponent('vevent')
  }

  test('text is read back from a value and from a parameter', async () => {
    const render = await calendarWith(
      'SUMMARY:<%= text %>\n  <% { %>\n<% } %>ATTENDEE;CN=Dr <%= text %> <%= text %>.;\n X-A="<%= await text %>.":mailto:a@b.example',
    )
    await forAnyText(async (given) => {
      // This parser takes a backslash in a parameter for an escape, which the RFC does not.
      const text = given.replaceAll('\\', '')
      const read = allowed(text)
      expect(parseEvent(await render({ text })).toJSON()[1]).toEqual([
        ['summary', {}, 'text', read],
        ['attendee', { cn: `Dr ${read} ${read}.`, 'x-a': `${read}.` }, 'cal-address', 'mailto:a@b.example'],
      ])
      expect(parseEvent(await render({ text: given })).getFirstPropertyValue('summary')).toBe(allowed(given))
    })
  })

  test('a parameter is known as one after any amount of text', async () => {
    const render = await calendarWith(
      '<% for (let i = 0; i < 300; i++) { -%>\nATTENDEE;X-A=<%= "a".repeat(i * 20) %>;CN=<%= text %>:mailto:a@b.example\n<% } %>',
    )
    const attendees = parseEvent(await render({ text: 'a:b' })).getAllProperties()
    expect(attendees.map((each) => each.getParameter('cn'))).toEqual(Array(300).fill('a:b'))
  })

  test('an address is read back, and has only the characters of a URI', async () => {
    const render = await calendarWith('URL:https://a.example/<%= text %>')
    await forAnyText(async (text) => {
      const url = parseEvent(await render({ text })).getFirstPropertyValue('url')
      expect(url).toMatch(/^[\w:/?#[\]@!$&'()*+,;=.~%-]+$/)
      expect(decodeURIComponent(url)).toBe(`https://a.example/${allowed(text)}`)
    })
    const long = ',\\'.repeat(10_000)
    const url = parseEvent(await render({ text: long })).getFirstPropertyValue('url')
    expect(url === `https://a.example/${',%5C'.repeat(10_000)}`).toBe(true)
  })

  test.each(HTML_HELPERS)('%s stays one value', async (call) => {
    const render = await calendarWith(`SUMMARY:<%= ${call} %>`)
    await forAnyText(async (text) => expect(parseEvent(await render({ text })).getAllProperties()).toHaveLength(1))
  })

  test('any Date is read back, to the second', async () => {
    const render = await calendarWith("DTSTART:<%= at %>\nDTEND:<%= partial('_at') %>", { '_at.ejs': '<%= at %>' })
    const seconds = fc.integer({ min: -2e9, max: 4e9 })
    const property = fc.asyncProperty(seconds, async (second) => {
      const event = parseEvent(await render({ at: new Date(second * 1000 + 999) }))
      for (const name of ['dtstart', 'dtend']) expect(event.getFirstPropertyValue(name).toUnixTime()).toBe(second)
    })
    await fc.assert(property, { seed: 5545, numRuns: 50 })
  })

  const at = new Date('2030-07-04T23:30:00Z')
  test.each([
    ['DTSTART:', '2030-03-04', 'DTSTART;VALUE=DATE:20300304'],
    ['DTSTART:', '2030-03-04T19:00', 'DTSTART:20300304T190000'],
    ['DTSTART:', '2030-03-04T19:00:00+01:00', 'DTSTART:20300304T180000Z'],
    ['DTSTART:', '20300304T190000Z', 'DTSTART:20300304T190000Z'],
    ['DTSTART;VALUE=DATE:', at, 'DTSTART;VALUE=DATE:20300704'],
    ['DTSTART;TZID=Europe/Berlin:', at, 'DTSTART;TZID=Europe/Berlin:20300705T013000'],
    ['DTSTART;TZID=America/St_Johns:', at, 'DTSTART;TZID=America/St_Johns:20300704T210000'],
    ['DTSTART;TZID=Europe/Berlin:', new Date('2030-10-27T00:30Z'), 'DTSTART;TZID=Europe/Berlin:20301027T023000'],
    ['DTSTART;TZID=Europe/Berlin:', new Date('2030-10-27T01:30Z'), 'DTSTART:20301027T013000Z'],
    ['DTSTART;TZID=Europe/Berlin:', new Date('2030-10-27T02:30Z'), 'DTSTART;TZID=Europe/Berlin:20301027T033000'],
    ['DTSTART;TZID=Our own:', at, 'DTSTART:20300704T233000Z'],
    ['DTSTAMP:', '2030-03-04 19:00:00', 'DTSTAMP:20300304T190000Z'],
    ['TRIGGER:', at, 'TRIGGER;VALUE=DATE-TIME:20300704T233000Z'],
    ['TRIGGER:', '-PT15M', 'TRIGGER:-PT15M'],
    ['EXDATE:', [at, at], 'EXDATE:20300704T233000Z,20300704T233000Z'],
    ['RRULE:', 'FREQ=WEEKLY;BYDAY=MO,TU', 'RRULE:FREQ=WEEKLY;BYDAY=MO,TU'],
    ['RRULE:FREQ=DAILY;UNTIL=', at, 'RRULE:FREQ=DAILY;UNTIL=20300704T233000Z'],
    ['GEO:', '52.5;13.4', 'GEO:52.5;13.4'],
    ['X-MAP;VALUE=URI:', 'geo:52.5,13.4', 'X-MAP;VALUE=URI:geo:52.5,13.4'],
    ['SUMMARY:', at, 'SUMMARY:2030-07-04T23:30:00.000Z'],
  ])('%s with %j is %s', async (start, value, line) => {
    const body = await (await calendarWith(`${start}<%= value %>`))({ value })
    expect(body.split('\r\n')[2]).toBe(line)
    expect(parseEvent(body).getFirstProperty().toICALString()).toBe(line)
  })
})

import { expect, test } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { createRenderer } from '../src/index.ts'

const inBrowser = browserTests()
const write = (styles) =>
  createRenderer().renderString('<% for (const style of styles) { %><p <%= attrs({ style }) %>></p><% } %>', { styles })

const REAL = [
  ['background-image', 'url(data:image/png;base64,AAAA)'],
  ['background-image', `url("data:image/svg+xml;utf8,<svg a='(b'/>"), URL( data:,a/*[ )`],
  ['content', String.raw`"a;b}" 'c\'d' "\201C"`],
  ['font-family', '"Zoë; Sans", serif'],
  ['width', 'calc((1px + 2%) * 3) /* ; */'],
  ['grid-template-columns', '[full-start] 1fr [full-end]'],
  ['--größe', '{ a: b; c: d }'],
  ['color', 'red !important'],
  ['color', 'red;'],
]

inBrowser('real values mean what they mean in a style sheet', async (open) => {
  const page = await open()
  await page.setContent(await write(REAL.map(([name, value]) => ({ [name]: value, top: 0 }))))
  const [written, expected] = await page.evaluate((real) => {
    const parse = ([name, value]) => Object.assign(new Image().style, { cssText: `${name}: ${value}; top: 0` }).cssText
    return [Array.from(document.querySelectorAll('p'), (p) => p.style.cssText), real.map(parse)]
  }, REAL)
  expect(written).toEqual(expected)
  expect(written).not.toContain('top: 0px;')
})

inBrowser('no name or value adds a declaration, or swallows the next', async (open) => {
  const pieces = [
    ...';{}()[]"\'\\\n\r :!#@\0a',
    '/*',
    '*/',
    'url(',
    'u\\72 l(',
    '<!--',
    'var(',
    ';position:fixed;',
    'position:fixed',
  ]
  let seed = 1
  const pick = (count) => {
    seed = (seed * 48_271) % 2_147_483_647
    return seed % count
  }
  const make = () => Array.from({ length: 1 + pick(6) }, () => pieces[pick(pieces.length)]).join('')
  const styles = [
    { color: 'red; position: fixed' },
    { color: 'a {} position: fixed' },
    { color: 'url(a");position:fixed;")' },
    { color: '<!--url(a");position:fixed;")' },
    { 'position: fixed; color': 'red' },
    ...Array.from({ length: 9000 }, (_, index) => ({ [['color', '--a', make()][index % 3]]: make() })),
  ].map((style) => ({ ...style, top: 0 }))

  const page = await open()
  await page.setContent(await write(styles))
  const verdicts = await page.$$eval('p', (all) => all.map(({ style }) => style.position === '' && style.top === '0px'))
  expect(styles.filter((_, index) => !verdicts[index])).toEqual([])
})

test('a value of megabytes is kept', async () => {
  const background = `url("data:image/png;base64,${'A'.repeat(5_000_000)}")`
  expect((await write([{ background }])).length).toBeGreaterThan(5_000_000)
})

test.each([
  ['asset(half)', '/a%EF%BF%BD?v=%EF%BF%BD'],
  ['escapeUrl(half)', 'a%EF%BF%BD'],
  ['escapeCss(half)', 'a\\FFFD '],
  ['escapeHtmlAttr(half)', 'a&#xFFFD;'],
])('%s writes half an emoji as U+FFFD', async (call, expected) => {
  const renderer = createRenderer({ assets: { version: '\uD83D' } })
  expect(await renderer.renderString(`<%- ${call} %>`, { half: 'a\uD83D' })).toBe(expected)
})

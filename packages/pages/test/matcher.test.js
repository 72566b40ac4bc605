import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Link } from '../src/match/link.ts'
import { Matcher } from '../src/match/matcher.ts'
import { parseUrl } from '../src/match/url.ts'
import { getOriginalUrl } from '../src/send/client.ts'

const routerOptions = { caseSensitive: true }
const param = (name, count = 'one') => ({ name, type: 'string', count })

/** `parts` is a path in which `*` is a capture. */
function pageOf(parts, { required, optional, rest }) {
  const fullPath = parts.map((text, index) =>
    text === '*' ? { text: `c${index}`, isCapture: true } : { text, isCapture: false },
  )
  const counts = [...Array(required).fill('one'), ...Array(optional).fill('optional'), ...(rest ? ['rest'] : [])]
  const captures = fullPath.filter(({ isCapture }) => isCapture).map(({ text }) => param(text))
  const trailingParams = counts.map((count, index) => param(`p${index}`, count))
  return {
    name: parts.join('/'),
    source: 0,
    fullPath,
    captures,
    trailingParams,
    params: [...captures, ...trailingParams],
  }
}

const path = (...words) => fc.array(fc.constantFrom(...words), { maxLength: 4 })
const takes = fc.record({ required: fc.nat(2), optional: fc.nat(1), rest: fc.boolean() })

test('the matcher agrees with the rule as it is written in the manual', () => {
  const site = fc.uniqueArray(fc.tuple(path('a', 'b', '*'), takes), {
    selector: ([parts]) => parts.join('/'),
    maxLength: 12,
  })
  const property = fc.property(site, path('a', 'b', 'c'), (specs, segments) => {
    const matcher = new Matcher(routerOptions)
    for (const spec of specs) matcher.add(pageOf(...spec))

    const fitting = specs.filter(([parts, { required, optional, rest }]) => {
      const left = segments.length - parts.length
      return (
        left >= required &&
        (rest || left <= required + optional) &&
        parts.every((part, index) => part === '*' || part === segments[index])
      )
    })
    const wordsFirst = (parts) => parts.map((part) => Number(part === '*')).join('')
    const [best] = fitting
      .map(([parts]) => parts)
      .sort((a, b) => b.length - a.length || wordsFirst(a).localeCompare(wordsFirst(b)))
    expect(matcher.match(`/${segments.join('/')}`)?.page.name).toBe(best?.join('/'))
  })
  fc.assert(property, { seed: 2, numRuns: 2000 })
})

test('a link leads back to the values that it was built from', () => {
  const page = pageOf(['a b', '*'], { required: 1, optional: 0, rest: true })
  const matcher = new Matcher(routerOptions)
  matcher.add(page)
  const text = fc
    .oneof(fc.string({ minLength: 1 }), fc.string({ minLength: 1, unit: 'grapheme' }))
    .filter((each) => each !== '.' && !each.includes('..'))
  const property = fc.property(text, text, fc.array(text), (c1, p0, p1) => {
    expect(matcher.match(new Link(page).build({ c1, p0, p1 })).params).toEqual({ c1, p0, p1 })
  })
  fc.assert(property, { seed: 3, numRuns: 500 })
})

test('no URL makes it throw, or makes a redirect to itself leave the site', () => {
  const matcher = new Matcher(routerOptions)
  matcher.add(pageOf([], { required: 0, optional: 0, rest: true }))
  const signs = fc.constantFrom('/', '/', '\\', '%', '%2f', '%5C', '.', '?', '#', '\t', '@', ':', 'http:', 'a', 'é')
  const property = fc.property(fc.constantFrom('/', 'http://a/'), fc.array(signs), (start, parts) => {
    const originalUrl = start + parts.join('')
    matcher.match(originalUrl)
    expect(new URL(getOriginalUrl({ originalUrl }), 'https://site.example').origin).toBe('https://site.example')
  })
  fc.assert(property, { seed: 4, numRuns: 3000 })
})

test('the shortcut for plain paths reads them as the long way does', () => {
  const piece = fc.constantFrom('/', '/', '/a', '/B-1', '_', '.', '..', '?', '#', ';', '%41', 'é', '\n')
  const spellings = fc.dictionary(
    fc.constantFrom('ignoreTrailingSlash', 'ignoreDuplicateSlashes', 'useSemicolonDelimiter'),
    fc.boolean(),
  )
  const property = fc.property(fc.array(piece, { maxLength: 6 }), spellings, (pieces, routerOptions) => {
    const url = `/x${pieces.join('')}`
    expect(parseUrl(url, routerOptions)).toEqual(parseUrl(`http://site.example${url}`, routerOptions))
  })
  fc.assert(property, { seed: 5, numRuns: 3000 })
})

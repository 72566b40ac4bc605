import { appendQueryValue, toWellFormed } from '@pagewright/core'
import { LinkError } from '../errors.ts'
import type { Page, Param, Segment } from '../page/page.ts'
import type { LocalePrefix } from './locale-prefix.ts'
import { matchesType } from './params.ts'

/** Formats a path for display, as in `/blog/:slug/:tab?/*path`. */
export function formatPattern(path: readonly Segment[], trailingParams: readonly Param[] = []): string {
  const own = path.map(({ text, isCapture }) => (isCapture ? `:${text}` : text))
  const more = trailingParams.map(
    ({ name, count }) => ({ one: `:${name}`, optional: `:${name}?`, rest: `*${name}` })[count],
  )
  return `/${[...own, ...more].join('/')}`
}

/** Text that `encodeURIComponent()` leaves as it is. */
const PLAIN = /^[\w.~-]*$/
const encode = (text: string) => (PLAIN.test(text) ? text : encodeURIComponent(toWellFormed(text)))

type Values = Record<string, unknown>

/** A fixed segment, with its slash, or a parameter. */
type Part = { readonly text: string; readonly encoded: string; readonly param?: undefined } | { readonly param: Param }

/** Builds the URLs of one page. */
export class Link {
  readonly #page: Page
  readonly #prefix: LocalePrefix | undefined
  readonly #parts: readonly Part[]
  readonly #names: readonly string[]

  constructor(page: Page, prefix?: LocalePrefix) {
    const captures = [...page.captures]
    const path = page.fullPath.map(({ text, isCapture }) =>
      isCapture ? { param: captures.shift() as Param } : { text, encoded: `/${encode(text)}` },
    )
    this.#page = page
    this.#prefix = prefix
    this.#parts = [...path, ...page.trailingParams.map((param) => ({ param }))]
    this.#names = this.#parts.flatMap(({ param }) => param?.name ?? [])
  }

  /** Values that are not parameters of the page go into the query string. */
  build(values: Values, locale?: string): string {
    const prefix = this.#prefix
    const parts = this.#parts
    let path = ''
    let count = 0
    let hasLocale = false
    function add(text: string | undefined, encoded: string): void {
      const before = count++ === prefix?.index ? prefix.writeBefore(text, locale) : ''
      hasLocale ||= before !== ''
      path += before + encoded
    }
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index] as Part
      if (part.param === undefined) add(part.text, part.encoded)
      else for (const text of this.#listSegments(part.param, index, values)) add(text, `/${encode(text)}`)
    }
    const isFolder = this.#page.endsInSlash && count === this.#page.fullPath.length
    add(undefined, '')
    return (path === '' || (isFolder && !hasLocale) ? `${path}/` : path) + this.#writeQuery(values)
  }

  #listSegments(param: Param, index: number, values: Values): string[] {
    const value = read(values, param.name)
    if (value !== undefined && param.count !== 'rest') return [this.#check(param, value)]
    if (value !== undefined)
      return (Array.isArray(value) ? value : String(value).split('/')).map((each) => this.#check(param, each))
    // An optional parameter can only be omitted if all later parameters are omitted too.
    const isGiven = ({ param: later }: Part) => later && [read(values, later.name) ?? []].flat().length > 0
    if (index < this.#page.fullPath.length || param.count === 'one' || this.#parts.slice(index).some(isGiven))
      throw new LinkError(this.#page.name, `it needs the parameter "${param.name}".`)
    return []
  }

  #check(param: Param, value: unknown): string {
    const text = String(value)
    if (text === '' || text === '.' || text === '..' || !matchesType(param, text))
      throw new LinkError(this.#page.name, `"${param.name}" cannot be ${JSON.stringify(text)}.`)
    return text
  }

  #writeQuery(values: Values): string {
    let search: URLSearchParams | undefined
    for (const name in values) {
      const value = this.#names.includes(name) ? undefined : read(values, name)
      if (value === undefined) continue
      search ??= new URLSearchParams()
      appendQueryValue(search, name, value)
    }
    return search?.size ? `?${search}` : ''
  }
}

const read = (values: Values, name: string) => (Object.hasOwn(values, name) ? (values[name] ?? undefined) : undefined)

import { selectAll } from 'css-select'
import { quote, TestingError } from '../errors.ts'
import { decodeText, detectBom, findCharset, findCharsetParameter } from '../http/charset.ts'
import type { Received } from '../http/user-agent.ts'
import { type Element, getKeyword, has, is, listDescendants, type ParentNode } from './elements.ts'
import { parseHtml } from './parse.ts'

/** A response, decoded and parsed. */
export class Document {
  readonly url: URL
  readonly charset: string
  readonly html: string
  /** In the order of the page. */
  readonly elements: readonly Element[]
  readonly openForms: ReadonlyMap<Element, Element>
  /** Names the page in errors. The status often explains why something is missing. */
  readonly where: string
  readonly #root: ParentNode
  readonly #byId: ReadonlyMap<string | undefined, Element>

  constructor(response: Received) {
    this.url = response.url
    this.where = `${this.url.pathname}${this.url.search} (status ${response.status})`
    this.charset = detectCharset(response)
    this.html = decodeText(response.bytes, this.charset)
    const { root, openForms } = parseHtml(this.html)
    this.#root = root
    this.openForms = openForms
    this.elements = listDescendants(root)
    // Of several elements with one id, the first counts.
    this.#byId = new Map(this.elements.toReversed().map((element) => [element.attribs.id, element]))
  }

  get baseUrl(): URL {
    const href = this.elements.find((each) => is(each, 'base') && has(each, 'href'))?.attribs.href
    return href && URL.canParse(href, this.url.href) ? new URL(href, this.url) : this.url
  }

  findById(id: string): Element | undefined {
    return id === '' ? undefined : this.#byId.get(id)
  }

  select(selector: string): Element[] {
    try {
      return selectAll<ParentNode, Element>(selector, this.#root)
    } catch (cause) {
      throw new TestingError(
        'PW_TESTING_USAGE',
        `${quote(selector)} cannot be used on ${this.where}: ${(cause as Error).message}. Give a CSS selector.`,
        { cause },
      )
    }
  }
}

function detectCharset({ bytes, headers }: Received): string {
  const type = headers['content-type'] ?? ''
  const declared = detectBom(bytes) ?? findCharsetParameter(type)
  if (declared || !/^\s*text\/html/i.test(type)) return declared ?? 'utf-8'

  const metas = listDescendants(parseHtml(bytes.toString('latin1')).root).filter((each) => is(each, 'meta'))
  const inMeta = metas.map(readMetaCharset).find(Boolean)
  // A tag that could be read as ASCII is not in UTF-16, whatever it says.
  return inMeta?.startsWith('utf-16') ? 'utf-8' : (inMeta ?? 'windows-1252')
}

function readMetaCharset(meta: Element): string | undefined {
  const isContentType = getKeyword(meta, 'http-equiv') === 'content-type'
  return findCharset(meta.attribs.charset) ?? (isContentType ? findCharsetParameter(meta.attribs.content) : undefined)
}

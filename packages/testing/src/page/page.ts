import type { IncomingHttpHeaders } from 'node:http'
import { truncate } from '@pagewright/core'
import { checkOptions, quote, TestingError } from '../errors.ts'
import { Document } from '../html/document.ts'
import type { Element } from '../html/elements.ts'
import { getText } from '../html/text.ts'
import type { Navigation } from '../http/headers.ts'
import type { Received, UserAgent } from '../http/user-agent.ts'
import { createSubmission, readFormData } from '../submit/submission.ts'
import type { FormValues, Page, RequestOptions, SubmitOptions } from '../types.ts'
import { findLink } from './links.ts'
import { readErrors } from './messages.ts'
import { findReferrerPolicy } from './referrer.ts'

/** With these statuses, a browser does not leave the page. */
const STAYS_ON_PAGE = [204, 205]

export class LoadedPage implements Page {
  readonly status: number
  readonly url: string
  readonly headers: IncomingHttpHeaders
  readonly #agent: UserAgent
  readonly #response: Received
  #parsed: Document | undefined

  /** `response` is what the visitor sees, and `last` is the latest answer, which may have left that in place. */
  constructor(agent: UserAgent, response: Received, last = response) {
    this.status = last.status
    this.url = response.url.pathname + response.url.search
    this.headers = last.headers
    this.#agent = agent
    this.#response = response
  }

  /** A download is never parsed. */
  get #document(): Document {
    this.#parsed ??= new Document(this.#response)
    return this.#parsed
  }

  get html(): string {
    return this.#document.html
  }

  get bytes(): Uint8Array {
    return this.#response.bytes
  }

  get errors(): Record<string, string> {
    return readErrors(this.#document)
  }

  text(selector = 'body'): string {
    const [element] = this.#document.select(selector)
    if (element) return getText(element)
    const content = quote(truncate(this.texts('body').join(), 200))
    throw new TestingError(
      'PW_TESTING_NOT_FOUND',
      `Nothing matches ${quote(selector)} on ${this.#document.where}, which reads ${content}. If that may be so, use page.texts().`,
    )
  }

  texts(selector: string): string[] {
    return this.#document.select(selector).map(getText)
  }

  formData(form?: string): FormData {
    return readFormData(this.#document, form)
  }

  async submit(values: FormValues = {}, options: SubmitOptions = {}): Promise<Page> {
    checkOptions('page.submit()', options, ['button', 'form', 'headers'])
    const { form, action, query, body } = await createSubmission(this.#document, values, options)
    const url = this.#agent.resolve(action, this.#document.baseUrl)
    if (query !== undefined) url.search = query
    return this.#leave(form, { url, body, headers: options.headers })
  }

  async follow(link: string, options: RequestOptions = {}): Promise<Page> {
    checkOptions('page.follow()', options, ['headers'])
    const element = findLink(this.#document, link)
    const url = this.#agent.resolve(element.attribs.href ?? '', this.#document.baseUrl)
    return this.#leave(element, { url, headers: options.headers })
  }

  async #leave(source: Element, request: Navigation): Promise<Page> {
    const header = String(this.#response.headers['referrer-policy'] ?? '')
    const referrerPolicy = findReferrerPolicy(this.#document, header, source)
    const from = { url: this.#response.url, referrerPolicy }
    const answer = await this.#agent.navigate({ ...request, from })
    return new LoadedPage(this.#agent, STAYS_ON_PAGE.includes(answer.status) ? this.#response : answer, answer)
  }
}

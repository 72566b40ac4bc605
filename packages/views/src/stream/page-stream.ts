import { Readable } from 'node:stream'
import { flushSoon, type NodeResponse } from '@pagewright/core'
import type { Html } from '../render/template.ts'
import { listPlaceholders, splitPage } from './markup.ts'
import type { Part } from './part.ts'

/** Turns the HTML of a part into what is sent for it. */
export type PartWriter = (id: string, html: string) => string

/**
 * Sends a page, and then its parts in the order in which they finish. A part starts once its placeholder has been sent,
 * so one whose placeholder was thrown away costs nothing. It is rendered only while the reader keeps up.
 */
export class PageStream extends Readable {
  readonly #parts: Map<string, Part>
  readonly #response: NodeResponse
  readonly #write: PartWriter
  /** The renders that wait for the reader. */
  readonly #queue: (() => void)[] = []
  readonly #end: string
  #start: Buffer | undefined
  #unfinished = 0
  #wantsMore = false

  constructor(page: Buffer, parts: Map<string, Part>, response: NodeResponse, write: PartWriter) {
    super()
    ;[this.#start, this.#end] = splitPage(page)
    this.#parts = parts
    this.#response = response
    this.#write = write
  }

  override _read(): void {
    const start = this.#start
    this.#start = undefined
    this.#wantsMore = true
    if (start === undefined) this.#drain()
    else {
      this.#push(start)
      // The first byte does not wait for the parts to be set up.
      setImmediate(() => this.#continueAfter(String(start)))
    }
  }

  #drain(): void {
    while (this.#wantsMore && !this.destroyed && this.#queue.length > 0) this.#queue.shift()?.()
  }

  #push(html: string | Buffer): void {
    this.#wantsMore = this.push(html)
    flushSoon(this.#response)
  }

  /** Starts the parts whose placeholders are in what has just been sent. If none is left to wait for, the page ends. */
  #continueAfter(html: string): void {
    if (this.destroyed) return
    for (const id of listPlaceholders(html)) this.#begin(id)
    if (this.#unfinished > 0) return
    this.push(this.#end)
    this.push(null)
  }

  #begin(id: string): void {
    const part = this.#parts.get(id)
    if (part === undefined) return
    this.#parts.delete(id)
    this.#unfinished++

    const finish = (html: string) => {
      this.#unfinished--
      if (!this.destroyed) this.#push(this.#write(id, html))
      this.#continueAfter(html)
    }
    const fail = (error: unknown) => finish(part.fail(error))
    const render = (data: object | undefined) => {
      let html: Html
      try {
        html = part.render(data)
      } catch (error) {
        html = part.fail(error)
      }
      if (typeof html === 'string') finish(html)
      else html.then(finish, fail).catch((error) => this.destroy(error))
    }
    Promise.resolve(part.load())
      .then((data) => {
        this.#queue.push(() => render(data))
        this.#drain()
      }, fail)
      .catch((error) => this.destroy(error))
  }
}

import { Readable } from 'node:stream'
import { flushSoon, type NodeResponse, onClose } from '@pagewright/core'
import type { Html } from '../render/output.ts'
import type { StreamedPart } from '../render/streamed-part.ts'
import { listPlaceholders, splitPage } from './markup.ts'
import { PacedPart } from './paced-part.ts'
import type { Part } from './part.ts'
import { Turns } from './turns.ts'

export interface PageWriter {
  /** Called when the first bytes are about to be sent. */
  start(): void
  /** Turns the HTML of a part into what is sent for it. `part` is missing if it has failed. */
  write(id: string, html: string, part: StreamedPart | undefined): string
}

/**
 * Sends a page, and then its parts in the order in which they finish. A part starts once its placeholder has been sent,
 * so one whose placeholder was thrown away costs nothing. It is rendered only while the reader keeps up.
 */
export class PageStream extends Readable {
  readonly #parts: Map<string, Part>
  readonly #response: NodeResponse
  readonly #writer: PageWriter
  readonly #turns = new Turns()
  readonly #end: string
  #start: Buffer | undefined
  #unfinished = 0

  constructor(page: Buffer, parts: Map<string, Part>, response: NodeResponse, writer: PageWriter) {
    super()
    ;[this.#start, this.#end] = splitPage(page)
    this.#parts = parts
    this.#response = response
    this.#writer = writer
  }

  override _read(): void {
    const start = this.#start
    this.#start = undefined
    if (start === undefined) this.#turns.setOpen(true)
    else {
      this.#writer.start()
      onClose(this.#response, () => this.destroy())
      this.#push(start)
      // The first byte does not wait for the parts to be set up.
      setImmediate(() => this.#continueAfter(String(start)))
    }
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#turns.end()
    done(error)
  }

  #push(html: string | Buffer): void {
    this.#turns.setOpen(this.push(html))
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
    const paced = new PacedPart(part, this.#turns)

    const send = (html: string, source?: StreamedPart) => {
      if (!this.destroyed) this.#push(this.#writer.write(id, html, source))
      paced.finish()
      this.#unfinished--
      this.#continueAfter(html)
    }
    const succeed = (html: string) => send(html, paced)
    const fail = (error: unknown) => send(part.fail(error))
    const render = (data: object | undefined): boolean => {
      let html: Html
      try {
        html = part.render(data, paced)
      } catch (error) {
        html = Promise.reject(error)
      }
      if (typeof html === 'string') succeed(html)
      else html.then(succeed, fail).catch((error) => this.destroy(error))
      return typeof html !== 'string'
    }
    Promise.resolve(part.load())
      .then((data) => paced.inTurn(() => !this.destroyed && this.#guard(() => render(data))), fail)
      .catch((error) => this.destroy(error))
  }

  /** A turn may come from a timer, where an error would end the process. */
  #guard(step: () => boolean): boolean {
    try {
      return step()
    } catch (error) {
      this.destroy(error as Error)
      return false
    }
  }
}

import { randomUUID } from 'node:crypto'

/** Text that is written only when the whole page has been rendered. */
export class LateText {
  /** Starts each placeholder. It is random, so that no visitor's text can contain it. */
  readonly #mark = `${randomUUID()}-`
  readonly #writers: (() => string)[] = []

  /** Returns a placeholder. */
  add(write: () => string): string {
    return `${this.#mark}${this.#writers.push(write) - 1}-`
  }

  /** Passes over the page once, because a page with a form for each record has hundreds of placeholders. */
  fillIn(html: string): string {
    const [start, ...parts] = html.split(this.#mark)
    let page = start as string
    for (const part of parts) {
      const end = part.indexOf('-')
      page += (this.#writers[Number(part.slice(0, end))]?.() ?? '') + part.slice(end + 1)
    }
    return page
  }
}

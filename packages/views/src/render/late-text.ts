import { randomUUID } from 'node:crypto'

/** Text that is written only when the whole page has been rendered. */
export class LateText {
  readonly #writers = new Map<string, () => string>()

  /** Returns a placeholder. It is random, so that no visitor's text can contain it. */
  add(write: () => string): string {
    const placeholder = randomUUID()
    this.#writers.set(placeholder, write)
    return placeholder
  }

  fillIn(html: string): string {
    let page = html
    for (const [placeholder, write] of this.#writers) page = page.replaceAll(placeholder, write)
    return page
  }
}

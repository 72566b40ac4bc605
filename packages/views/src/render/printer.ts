import type { Printer } from '@pagewright/core'
import type { Frame } from './runtime.ts'

/** Offers a form's markup what only the render can do. */
export class FramePrinter implements Printer {
  readonly #frame: Frame

  constructor(frame: Frame) {
    this.#frame = frame
  }

  get scriptNonce(): string | undefined {
    return this.#frame.render.nonce.script
  }

  printLast(write: () => string): string {
    return this.#frame.render.printLast(write)
  }

  isStreamed(): boolean {
    const { render } = this.#frame
    return render.toStream !== undefined || render.streamed !== undefined
  }

  renderField(field: object): unknown {
    const { render, depth, isInFragment } = this.#frame
    const { fieldTemplate } = render.settings
    if (fieldTemplate === undefined) return undefined
    const template = render.finder.find('view', fieldTemplate)
    const html = render.run(template, render.shared.with({ field }, render), depth + 1, isInFragment)
    return typeof html === 'string' ? html : render.track(html)
  }
}

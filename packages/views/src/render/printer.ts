import type { Printer } from '@pagewright/core'
import type { Frame } from './runtime.ts'

/** Offers a form's markup what only the render can do. */
export function createPrinter(frame: Frame): Printer {
  const { render, depth, isInFragment } = frame
  return {
    get scriptNonce() {
      return render.nonce.script
    },
    printLast: (write) => render.printLast(write),
    isStreamed: () => render.toStream !== undefined || render.streamed !== undefined,
    renderField(field) {
      const { fieldTemplate } = render.settings
      if (fieldTemplate === undefined) return undefined
      const template = render.finder.find('view', fieldTemplate)
      const html = render.run(template, render.shared.with({ field }, render), depth + 1, isInFragment)
      return typeof html === 'string' ? html : render.track(html)
    },
  }
}

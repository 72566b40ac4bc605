import { pathToFileURL } from 'node:url'

/** What `createRenderer()` of `@pagewright/views` gives, and `app.view`. */
interface Renderer {
  render(name: string, data: object): Promise<string>
}

/**
 * Plugs a renderer into `res.render()`. Its folders must include the `views` of the Express app.
 *
 * @example
 * expressApp.engine('ejs', viewEngine(createRenderer({ dir: 'views', layout: 'layout' })))
 */
export function viewEngine(renderer: Renderer) {
  return (file: string, options: object, done: (error: unknown, html?: string) => void): void => {
    // Express has merged `_locals` into the rest already.
    const { _locals, ...data } = options as Record<string, unknown>
    renderer.render(pathToFileURL(file).href, data).then(
      // Outside the promise, so that a callback that throws behaves as it does with any other engine.
      (html) => process.nextTick(done, null, html),
      (error) => process.nextTick(done, error),
    )
  }
}

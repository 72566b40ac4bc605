import { pathToFileURL } from 'node:url'
import { inspect } from 'node:util'

/** What `createRenderer()` of `@pagewright/views` gives, and `app.view`. */
interface Renderer {
  render(name: string, data: object, options?: object): Promise<string>
}

type Callback = (error: unknown, html?: string) => void

/** The render option for data that partials see too. */
const LOCALS = Symbol.for('pagewright.locals')

/**
 * Plugs a renderer into `res.render()`. Its folders must include the `views` of the Express app.
 *
 * @example
 * expressApp.engine('ejs', viewEngine(createRenderer({ dir: 'views', layout: 'layout' })))
 */
export function viewEngine(renderer: Renderer) {
  return (file: string, options: object, done: (error: unknown, html?: string) => void): void => {
    // Express has merged `_locals`, which is `res.locals`, into the rest already.
    const { _locals, ...data } = options as Record<string, unknown>
    const html = renderer.render(pathToFileURL(file).href, data, { ...chooseLayout(data), [LOCALS]: _locals })
    deliver(html, done).catch((error) => {
      process.emitWarning('The callback of res.render() failed.', { detail: inspect(error) })
    })
  }
}

/** As in Express 4, a callback that throws is called again with its error. The default one hands that to `next()`. */
async function deliver(html: Promise<string>, done: Callback): Promise<void> {
  let result: unknown
  try {
    result = done(null, await html)
  } catch (cause) {
    result = done(cause || new Error(`The render failed with ${inspect(cause)}.`, { cause }))
  }
  await result
}

function chooseLayout({ layout, contentFor, defineContent }: Record<string, unknown>): object {
  if (layout === false) return { layout }
  return [contentFor, defineContent].some(isFromEjsLayouts) ? { defaultLayout: false } : {}
}

/**
 * express-ejs-layouts renders the page and then its layout, and adds one function to the data of each. An app may
 * have helpers of the same names, so they are told apart by their parameter.
 */
function isFromEjsLayouts(value: unknown): boolean {
  return typeof value === 'function' && /^function\s*(contentFor)?\(contentName\)/.test(String(value))
}

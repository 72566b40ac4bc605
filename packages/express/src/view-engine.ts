import type { ServerResponse } from 'node:http'
import { pathToFileURL } from 'node:url'
import { inspect } from 'node:util'
import { type HostOptions, type StreamTarget, VIEWS } from '@pagewright/core'
import { RESPONSE_KEY } from './stream-views.ts'

/** The result of `createRenderer()` from `@pagewright/views`, or `app.view`. */
interface ViewSource {
  render(name: string, data: object, options?: object): Promise<string>
}

type Callback = (error: unknown, html?: string) => void

/**
 * Adapts a renderer for `res.render()`. The renderer's folders must include the Express app's `views` folder.
 *
 * @example
 * expressApp.engine('ejs', viewEngine(createRenderer({ dir: 'views', layout: 'layout' })))
 */
export function viewEngine(renderer: ViewSource) {
  return (file: string, options: object, done: (error: unknown, html?: string) => void): void => {
    // `_locals` is `res.locals`, which Express has already merged into the data. It is also passed separately, for
    // partials.
    const { _locals, [RESPONSE_KEY]: response, ...data } = options as Record<string, unknown>
    const host: HostOptions = { locals: _locals as HostOptions['locals'], streamTo: toStreamTarget(response, data) }
    const own = { ...chooseLayout(data), [VIEWS]: host }
    const html = renderer.render(pathToFileURL(file).href, data, own)
    deliver(html, done).catch((error) => {
      process.emitWarning('The callback of res.render() failed.', { detail: inspect(error) })
    })
  }
}

/**
 * As in Express 4, a callback that throws is called again with the error. The default callback passes it to `next()`.
 */
async function deliver(html: Promise<string>, done: Callback): Promise<void> {
  let result: unknown
  try {
    result = done(null, await html)
  } catch (cause) {
    result = done(cause || new Error(`The render failed with ${inspect(cause)}.`, { cause }))
  }
  await result
}

/** express-ejs-layouts needs the page as a string, to put it in its layout. */
function toStreamTarget(
  response: unknown,
  { contentFor, defineContent }: Record<string, unknown>,
): StreamTarget | undefined {
  const raw = response as ServerResponse | undefined
  if (raw === undefined || [contentFor, defineContent].some(isFromEjsLayouts)) return undefined
  return { raw, getHeader: (name) => raw.getHeader(name) }
}

function chooseLayout({ layout, contentFor, defineContent }: Record<string, unknown>): object {
  if (layout === false) return { layout }
  return [contentFor, defineContent].some(isFromEjsLayouts) ? { defaultLayout: false } : {}
}

/**
 * Detects express-ejs-layouts, which applies its own layout. It adds `contentFor` or `defineContent` to the data. An
 * app may have helpers with the same names, so this also checks the name of the function's parameter.
 */
function isFromEjsLayouts(value: unknown): boolean {
  return typeof value === 'function' && /^function\s*(contentFor)?\(contentName\)/.test(String(value))
}

import {
  findLocalization,
  getLanguage,
  type HtmlString,
  isMarkup,
  isObject,
  isPlainObject,
  markAsStreaming,
  type NodeResponse,
  refuseAnotherResponse,
  type Sender,
  type StreamTarget,
} from '@pagewright/core'
import { HelperError, quote, RecursionError } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import type { Html } from '../render/output.ts'
import type { Frame, Render } from '../render/runtime.ts'
import { safe } from '../render/safe.ts'
import type { StreamedPart } from '../render/streamed-part.ts'
import { canStream, isHtml } from '../stream/can-stream.ts'
import { writePart, writePlaceholder } from '../stream/markup.ts'
import { PageStream } from '../stream/page-stream.ts'
import { createTooLateError, Part } from '../stream/part.ts'
import { takeNewTags } from './head.ts'
import type { HelperSet, HtmlResult } from './helper-set.ts'
import { getRenderLocale } from './locale.ts'
import { getRequest } from './request.ts'

export interface DeferOptions {
  /** How many milliseconds the part may take. Default 10,000. */
  timeout?: number
  /** What is shown if it fails: text or markup. */
  error?: unknown
}

export interface DeferHelpers {
  /** Prints `fallback`, and sends the partial once the promises in its data have settled. */
  defer(name: string, data?: object, fallback?: unknown, options?: DeferOptions): HtmlString
}

export const deferHelpers: HelperSet<DeferHelpers> = {
  defer: { hasCommonName: true, resolve: (frame) => defer.bind(undefined, frame) },
}

const MAX_PARTS = 10_000
/** The longest that `setTimeout` can wait. */
const MAX_TIMEOUT = 2 ** 31 - 1
/** Model-translated. */
const FAILURE_TEXTS = new Map([
  ['en', 'This part could not be loaded.'],
  ['de', 'Dieser Teil konnte nicht geladen werden.'],
  ['es', 'No se ha podido cargar esta parte.'],
  ['fr', 'Cette partie n’a pas pu être chargée.'],
])

/** What the calls of `defer()` in one page share. */
interface Deferrals {
  count: number
  /** The parts whose placeholders have not been sent, by id. There is no such map if the page cannot be streamed. */
  readonly parts: Map<string, Part> | undefined
}

function defer(frame: Frame, name: string, data?: object, fallback?: unknown, options?: DeferOptions): HtmlResult {
  const { render } = frame
  const locale = findLocalization(getRequest(render)) ? getRenderLocale(render, undefined) : 'en'
  const { timeout = 10_000, error = FAILURE_TEXTS.get(getLanguage(locale)) ?? FAILURE_TEXTS.get('en') } =
    checkArgument('defer', options) ?? {}
  if (data !== undefined && !isObject(data))
    throw new HelperError('defer', `takes an object of data, but got ${quote(data)}.`)
  if (!(timeout > 0)) throw new HelperError('defer', `takes a timeout in milliseconds, but got ${quote(timeout)}.`)
  if (isPlainObject(fallback) && !isMarkup(fallback))
    throw new HelperError('defer', 'takes text or markup as its third argument, and options as its fourth.')
  for (const each of [fallback, error]) checkArgument('defer', each)

  const deferrals = render.once(defer, () => startDeferring(render))
  if (++deferrals.count > MAX_PARTS) throw new RecursionError(`A page has more than ${MAX_PARTS} deferred parts.`)
  const template = render.finder.find('include', name, frame.template.file)
  // Only the fragment is sent, so it need not wait for a part outside it.
  if (render.options.fragment !== undefined && !frame.isInFragment) return ''

  const response = render.target?.raw ?? (render.http?.reply as { raw?: NodeResponse } | undefined)?.raw
  const part = new Part(frame, template, data, { timeout: Math.min(timeout, MAX_TIMEOUT), error, response })
  if (deferrals.parts === undefined)
    return renderInPlace(render, part, response !== undefined && isHtmlResponse(render))
  const id = `deferred-${deferrals.count}`
  deferrals.parts.set(id, part)
  return safe(writePlaceholder(id, fallback))
}

function startDeferring(render: Render): Deferrals {
  const { target, nonce } = render
  const isWholePage = render.options.fragment === undefined && render.escapeText === undefined
  if (target === undefined || !isWholePage || !canStream(target, nonce.script)) return { count: 0, parts: undefined }

  const { raw } = target
  const parts = new Map<string, Part>()
  const sent = new Set<string>()
  function start(): void {
    if (render.http) refuseAnotherResponse(render.http.reply as Sender, createTooLateError)
  }
  function write(id: string, html: string, part: StreamedPart | undefined): string {
    // The head has been sent, so the styles and scripts that a part adds to it go with the part.
    const { head, body } = takeNewTags(render, part, sent)
    return head + writePart(id, html, nonce) + body
  }
  function toStream(page: Buffer): PageStream {
    markAsStreaming(raw)
    takeNewTags(render, undefined, sent)
    return new PageStream(page, parts, raw, { start, write })
  }
  render.toStream = toStream
  return { count: 0, parts }
}

function isHtmlResponse({ escapeText, target, http }: Render): boolean {
  return escapeText === undefined && isHtml((target ?? http?.reply) as StreamTarget)
}

/** Only a visitor's HTML page shows a replacement. In an email or in JSON, a part that fails is an error of the whole render. */
function renderInPlace(render: Render, part: Part, showsFailure: boolean): HtmlResult {
  function fail(error: unknown): string {
    if (!showsFailure) throw error
    return part.fail(error)
  }
  let html: Html
  try {
    const data = part.load()
    html = data instanceof Promise ? data.then((loaded) => part.render(loaded)) : part.render(data)
  } catch (error) {
    html = fail(error)
  }
  return typeof html === 'string' ? safe(html) : render.track(html.catch(fail).then(safe))
}

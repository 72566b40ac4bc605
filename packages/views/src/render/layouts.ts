import { ByteOutput } from './byte-output.ts'
import type { Html } from './output.ts'
import type { LayoutChoice, Render, Template } from './runtime.ts'
import type { Scope } from './scope.ts'

/** What the layouts need of a render, beyond what helpers see. */
export interface LayoutRender extends Render {
  /** Whether a template has started async work that nothing has waited for yet. */
  readonly hasPendingWork: boolean
  /** The fragment that was asked for, once a template has rendered it. */
  readonly fragment: Html | undefined
  /** Runs the page or one of its layouts. */
  runOutermost(template: Template, scope: Scope, depth: number): Html | ByteOutput
  /** Returns the fragment that was asked for, or else the whole page. */
  selectResult(html: string): Html
}

/**
 * Wraps a page in the layout that it chose, wraps that layout in its own, and so on. The default layouts apply until
 * a template calls `layout()`.
 */
export function inLayouts(
  render: LayoutRender,
  page: Html | ByteOutput,
  pageScope: Scope,
  start = 0,
  hasChosen = false,
): Html | ByteOutput {
  let html = page
  let scope = pageScope
  for (let depth = start; ; depth++) {
    if (html instanceof Promise || render.hasPendingWork)
      return inLayoutsLater(render, html instanceof ByteOutput ? html.toString() : html, scope, depth, hasChosen)
    if (render.fragment !== undefined) return render.fragment
    const choice = takeLayoutChoice(render, depth)
    hasChosen ||= choice !== undefined
    const template = hasChosen ? choice?.template : findDefaultLayout(render, depth)
    if (template === undefined) return typeof html === 'string' ? render.selectResult(html) : html

    render.content = html
    render.isInLayout = true
    scope = scope.with(choice?.data, render)
    scope = typeof html === 'string' ? scope.withBody(html) : scope.withBodyBytes(html)
    html = render.runOutermost(template, scope, depth + 1)
  }
}

function inLayoutsLater(render: LayoutRender, html: Html, scope: Scope, depth: number, hasChosen: boolean): Html {
  return render.after(html, (text) => inLayouts(render, text, scope, depth, hasChosen) as Html)
}

/** Returns and clears the layout that the last template chose. For the page itself, the `layout` option overrides it. */
function takeLayoutChoice(render: Render, depth: number): LayoutChoice | undefined {
  const { layoutChoice, options, finder } = render
  render.layoutChoice = undefined
  if (depth > 0 || options.layout === undefined) return layoutChoice
  return { template: options.layout ? finder.find('view', options.layout) : undefined, data: layoutChoice?.data }
}

/** Returns the default layout at `index`, innermost first: those of the `within` option, then the site's layout. */
function findDefaultLayout({ options, settings, finder }: Render, index: number): Template | undefined {
  const { within, defaultLayout = settings.layout } = options
  const name = index === (within?.length ?? 0) ? defaultLayout : within?.[index]
  return name ? finder.find('view', name) : undefined
}

import { basename, extname } from 'node:path'
import type { LayoutInspection, PageInspection, ViewsInspection } from '@pagewright/core'
import { type AppInspection, describeError } from '@pagewright/core/tools'
import type { AnyNode, CallExpression } from 'acorn'
import { type Problem, type SourceFile, toOffset } from '../problem.ts'
import { Analysis } from './analysis.ts'
import { Branches } from './branches.ts'
import { type Html, readHtml } from './html.ts'
import { findPrints, type Print } from './prints.ts'
import { extractScript, type Script } from './script.ts'
import { readStringLiteral } from './syntax.ts'

type Views = ViewsInspection<AnyNode>

/** The inner extensions, as in `feed.xml.ejs`, of templates that are not HTML. */
const OTHER_FORMAT = /^\.(xml|rss|atom|svg|te?xt|ics|csv|json|webmanifest|s?css|[cm]?[jt]sx?|md|ya?ml)$/i

/** The helpers whose first argument names a template. */
export const TEMPLATE_HELPERS = ['include', 'partial', 'defer', 'component', 'layout']

/** Whether the template that a helper names also sees the data of the one that calls it. */
export const inheritsData = (helper: string) => helper === 'include' || helper === 'layout'

/** A call that names another template. */
export interface Link {
  readonly helper: string
  readonly call: CallExpression
  readonly file: string
}

/** An EJS template that compiles. */
export interface Template extends SourceFile, Script {
  readonly views: ViewsInspection<AnyNode>
  readonly page: PageInspection | undefined
  /** Set for a `_layout` of pages. */
  readonly layout: LayoutInspection | undefined
  /** Built-in helpers whose plugin the app does not have. */
  readonly absentHelpers: readonly string[]
  readonly analysis: Analysis
  readonly branches: Branches
  /** A template of another format has none. */
  readonly html: Html | undefined
  readonly prints: readonly Print[]
  readonly links: Link[]
}

/** Creates a problem from a position in the template's extracted code. */
export function createProblem(template: Template, position: number, message: string): Problem {
  return { file: template.file, text: template.text, offset: template.code.findOrigin(position)?.offset ?? 0, message }
}

export function createWarning(template: Template, position: number, message: string): Problem {
  return { ...createProblem(template, position, message), isWarning: true }
}

/** Reads every template. Adds a problem for each one that does not compile or that refers to a missing template. */
export function readTemplates(app: AppInspection, problems: Problem[]): Map<string, Template> {
  const reader = new TemplateReader(app)
  const templates = new Map<string, Template>()
  for (const views of app.views) {
    for (const file of views.files.filter((each) => !templates.has(each))) {
      const text = readAndCompile(views, file, problems)
      if (text !== undefined && views.isEjs(file)) templates.set(file, reader.read(views, file, text, problems))
    }
  }
  return templates
}

export class TemplateReader {
  readonly #app: AppInspection
  readonly #pages: Map<string | undefined, PageInspection>
  readonly #layouts: Map<string, LayoutInspection>

  constructor(app: AppInspection) {
    this.#app = app
    this.#pages = new Map(app.sites.flatMap((site) => site.pages).map((page) => [page.template, page]))
    this.#layouts = new Map(app.sites.flatMap((site) => site.layouts).map((layout) => [layout.template, layout]))
  }

  /** `views` must be able to parse the text. */
  read(views: Views, file: string, text: string, problems: Problem[]): Template {
    const script = extractScript(views.scanTags(text))
    const analysis = new Analysis(views.parseCode(script.code.text), views.localsName)
    const isHtml = !OTHER_FORMAT.test(extname(basename(file, extname(file))))
    const html = isHtml ? readHtml(text, script, views.delimiters) : undefined
    const page = this.#pages.get(file)
    const layout = this.#layouts.get(file)
    // A page may well have data named `body`, and any template but a layout may have some named `content`.
    const markupNames = page
      ? []
      : layout || /layout/i.test(file) || file === findSiteLayout(views)
        ? ['body', 'content']
        : ['body']
    const template = {
      file,
      text,
      ...script,
      page,
      layout,
      views,
      absentHelpers: [
        ...(this.#app.sites.length === 0 ? views.listHelpersOf('pages') : []),
        ...(this.#app.catalogs.length === 0 ? views.listHelpersOf('i18n') : []),
      ],
      analysis,
      branches: new Branches(analysis),
      html,
      prints: findPrints(script.tags, analysis, html, markupNames),
      links: [],
    }
    findLinks(template, problems)
    return template
  }
}

const siteLayouts = new WeakMap<Views, string | undefined>()

/** The file of the `layout` option. */
export function findSiteLayout(views: Views): string | undefined {
  if (!siteLayouts.has(views)) siteLayouts.set(views, views.layout ? views.resolve('view', views.layout) : undefined)
  return siteLayouts.get(views)
}

/** Returns the text of a template, or adds a problem if it does not compile. `unsaved` replaces the file's text. */
export function readAndCompile(views: Views, file: string, problems: Problem[], unsaved?: string): string | undefined {
  let text = ''
  try {
    text = unsaved ?? views.read(file)
    views.compile(file, unsaved)
    return text
  } catch (error) {
    const { line = 1, excerpt = '' } = error as { line?: number; excerpt?: string }
    const message = describeError(error)
      .replace(file, '')
      .replace(/^(:\d+)?: /, '')
      .replace(excerpt, '')
      .trim()
    const start = toOffset(text, line, 1)
    const tag =
      text
        .slice(start)
        .split('\n')[0]
        ?.indexOf(views.delimiters.open + views.delimiters.middle) ?? 0
    problems.push({ file, text, offset: start + Math.max(tag, 0), message })
    return undefined
  }
}

function findLinks(template: Template, problems: Problem[]): void {
  for (const { helper, call } of template.analysis.findCalls(...TEMPLATE_HELPERS)) {
    const name = readStringLiteral(call.arguments[0])
    if (name === undefined) continue
    try {
      const file = template.views.resolve(helper === 'layout' ? 'layout' : 'include', name, template.file)
      template.links.push({ helper, call, file })
    } catch (error) {
      if (template.views.hasIncluder) continue
      problems.push(
        createProblem(template, call.arguments[0]?.start ?? 0, describeError(error).replace(/ Looked for .*/, '')),
      )
    }
  }
}

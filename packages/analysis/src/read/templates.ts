import { basename, extname } from 'node:path'
import type { LayoutInspection, PageInspection, ViewsDescription, ViewsInspection } from '@pagewright/core'
import { type AppInspection, describeError } from '@pagewright/core/tools'
import { createDialect, type Dialect, type EjsOptions, getDelimiters } from '@pagewright/templates'
import { type ParsedCode, parseCode, scanTags, type TemplateTag } from '@pagewright/templates/parse'
import type { CallExpression } from 'acorn'
import type { Host } from '../hosts/host.ts'
import { isHostHtml } from '../hosts/media.ts'
import { modernizeTag } from '../hosts/old-syntax.ts'
import { type HostViews, isHostViews } from '../hosts/views.ts'
import type { Problem, SourceFile } from '../problem.ts'
import { Analysis } from './analysis.ts'
import { Branches } from './branches.ts'
import { getEjsOptions, readAndCompile } from './compile.ts'
import { findHostLinks } from './host-links.ts'
import { type Html, readHtml } from './html.ts'
import { findPrints, type Print } from './prints.ts'
import { extractScript, type Script } from './script.ts'
import { readStringLiteral } from './syntax.ts'

/** The inner extensions, as in `feed.xml.ejs`, of templates that are not HTML. */
const OTHER_FORMAT = /^\.(xml|rss|atom|svg|te?xt|ics|csv|json|webmanifest|s?css|[cm]?[jt]sx?|md|ya?ml)$/i

/** The helpers whose first argument names a template. */
export const TEMPLATE_HELPERS = ['include', 'partial', 'defer', 'cached', 'component', 'layout']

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
  readonly views: ViewsDescription
  readonly dialect: Dialect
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
  /** Set if something other than our views renders it. Its data and its helpers are then not known. */
  readonly host: Host | undefined
  /** Whether a host's template includes one that was not found, or whose name is built at run time. */
  readonly hasUnknownParts: boolean
}

/** Whether the template's `@data` mentions a name. */
export function mayDeclare({ declared }: Template, name: 'body' | 'slots'): boolean {
  return declared?.type.split(/\W/).includes(name) ?? false
}

/** Creates a problem from a position in the template's extracted code. */
export function createProblem(template: Template, position: number, message: string): Problem {
  return { file: template.file, text: template.text, offset: template.code.findOrigin(position)?.offset ?? 0, message }
}

export function createWarning(template: Template, position: number, message: string): Problem {
  return { ...createProblem(template, position, message), isWarning: true }
}

/** Reads every template. Adds a problem for each one that does not compile or that refers to a missing template. */
export function readTemplates(
  app: AppInspection<ViewsInspection | HostViews>,
  problems: Problem[],
): Map<string, Template> {
  const reader = new TemplateReader(app)
  const templates = new Map<string, Template>()
  for (const views of app.views) {
    for (const file of views.files.filter((each) => !templates.has(each))) {
      const text = readAndCompile(views, file, problems)
      if (text !== undefined && (isHostViews(views) || views.isEjs(file)))
        templates.set(file, reader.read(views, file, text, problems))
    }
  }
  return templates
}

/** The language server has a parser of its own, for templates that do not compile. */
export interface Parser {
  scanTags(text: string, options: EjsOptions): TemplateTag[]
  parseCode(code: string): ParsedCode
}

export class TemplateReader {
  readonly #app: AppInspection<ViewsDescription>
  readonly #parser: Parser
  readonly #pages: Map<string | undefined, PageInspection>
  readonly #layouts: Map<string, LayoutInspection>

  constructor(app: AppInspection<ViewsDescription>, parser: Parser = { scanTags, parseCode }) {
    this.#app = app
    this.#parser = parser
    this.#pages = new Map(app.sites.flatMap((site) => site.pages).map((page) => [page.template, page]))
    this.#layouts = new Map(app.sites.flatMap((site) => site.layouts).map((layout) => [layout.template, layout]))
  }

  /** The parser must be able to read the text. */
  read(views: ViewsDescription, file: string, text: string, problems: Problem[]): Template {
    const options = getEjsOptions(views)
    const dialect = createDialect(options)
    const host = isHostViews(views) ? views.host : undefined
    const tags = this.#parser.scanTags(text, options)
    const script = extractScript(host ? tags.map(modernizeTag) : tags)
    const analysis = new Analysis(this.#parser.parseCode(script.code.text), dialect.localsName)
    const isHtml = host
      ? isHostHtml(file, text, tags, host)
      : !OTHER_FORMAT.test(extname(basename(file, extname(file))))
    const html = isHtml ? readHtml(text, script, getDelimiters(options)) : undefined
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
      dialect,
      absentHelpers: [
        ...(this.#app.sites.length === 0 ? views.pluginHelpers.pages : []),
        ...(this.#app.catalogs.length === 0 ? views.pluginHelpers.i18n : []),
      ],
      analysis,
      branches: new Branches(analysis),
      html,
      prints: findPrints(script.tags, analysis, html, markupNames),
      host,
      links: [],
      hasUnknownParts: false,
    }
    if (isHostViews(views)) return { ...template, ...findHostLinks(template, views, tags, problems) }
    findLinks(template, problems)
    return template
  }
}

const siteLayouts = new WeakMap<ViewsDescription, string | undefined>()

/** The file of the `layout` option. */
export function findSiteLayout(views: ViewsDescription): string | undefined {
  if (!siteLayouts.has(views)) siteLayouts.set(views, views.layout ? views.resolve('view', views.layout) : undefined)
  return siteLayouts.get(views)
}

export function listDefaultLayouts({ page, views }: Template): string[] {
  const outermost = page && !page.hasSiteLayout ? findSiteLayout(views) : undefined
  return [...(page?.layouts ?? []), ...(outermost ? [outermost] : [])]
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

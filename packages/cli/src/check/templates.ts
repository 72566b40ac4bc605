import type { LayoutInspection, PageInspection, ViewsInspection } from '@pagewright/core'
import type { AnyNode, CallExpression } from 'acorn'
import type { AppInspection } from '../app/inspect.ts'
import { describeError } from '../errors.ts'
import { Analysis, readStringLiteral } from './analysis.ts'
import { type Problem, type SourceFile, toOffset } from './problem.ts'
import { extractScript, type Script } from './script.ts'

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
  readonly links: Link[]
}

/** Creates a problem from a position in the template's extracted code. */
export function createProblem(template: Template, position: number, message: string): Problem {
  return { file: template.file, text: template.text, offset: template.code.findOrigin(position)?.offset ?? 0, message }
}

/** Reads every template. Adds a problem for each one that does not compile or that refers to a missing template. */
export function readTemplates({ views, sites, catalogs }: AppInspection, problems: Problem[]): Map<string, Template> {
  const pages = new Map(sites.flatMap((site) => site.pages).map((page) => [page.template, page]))
  const layouts = new Map(sites.flatMap((site) => site.layouts).map((layout) => [layout.template, layout]))
  const templates = new Map<string, Template>()
  for (const each of views) {
    const absentHelpers = [
      ...(sites.length === 0 ? each.listHelpersOf('pages') : []),
      ...(catalogs.length === 0 ? each.listHelpersOf('i18n') : []),
    ]
    for (const file of each.files.filter((file) => !templates.has(file))) {
      const text = readAndCompile(each, file, problems)
      if (text === undefined || !each.isEjs(file)) continue
      const script = extractScript(each.scanTags(text))
      const analysis = new Analysis(each.parseCode(script.code.text), each.localsName)
      const roles = { page: pages.get(file), layout: layouts.get(file) }
      const template = { file, text, ...script, ...roles, analysis, views: each, absentHelpers, links: [] }
      findLinks(template, problems)
      templates.set(file, template)
    }
  }
  return templates
}

/** Returns the text of a template, or adds a problem if it does not compile. */
export function readAndCompile(views: ViewsInspection<AnyNode>, file: string, problems: Problem[]): string | undefined {
  let text = ''
  try {
    text = views.read(file)
    views.compile(file)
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
  for (const { helper, call } of template.analysis.findCalls('include', 'partial', 'defer', 'component', 'layout')) {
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

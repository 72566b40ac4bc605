import type { PageInspection, ViewsInspection } from '@pagewright/core'
import type { CallExpression } from 'acorn'
import type { AppInspection } from '../inspect.ts'
import { messageOf } from '../mistake.ts'
import { Analysis, stringOf } from './analysis.ts'
import { offsetOf, type Problem, type SourceFile } from './problem.ts'
import { type Script, scriptOf } from './script.ts'

/** A call that names another template. */
export interface Link {
  readonly helper: string
  readonly call: CallExpression
  readonly file: string
}

/** An EJS template that compiles. */
export interface Template extends SourceFile, Script {
  readonly views: ViewsInspection
  readonly page: PageInspection | undefined
  readonly analysis: Analysis
  readonly links: Link[]
}

/** A problem at a position in the code of a template. */
export function problemIn(template: Template, position: number, message: string): Problem {
  return { file: template.file, text: template.text, offset: template.code.originOf(position)?.offset ?? 0, message }
}

/** Reads every template, and finds those that do not compile or that name one which is not there. */
export function readTemplates({ views, sites }: AppInspection, problems: Problem[]): Map<string, Template> {
  const pages = new Map(sites.flatMap((site) => site.pages).map((page) => [page.template, page]))
  const templates = new Map<string, Template>()
  for (const each of views) {
    for (const file of each.files.filter((file) => !templates.has(file))) {
      const text = compiled(each, file, problems)
      if (text === undefined || !each.isEjs(file)) continue
      const script = scriptOf(text, each.delimiters)
      const analysis = new Analysis(script.code.text, each.localsName)
      const template = { file, text, ...script, analysis, views: each, page: pages.get(file), links: [] }
      findLinks(template, problems)
      templates.set(file, template)
    }
  }
  return templates
}

function compiled(views: ViewsInspection, file: string, problems: Problem[]): string | undefined {
  let text = ''
  try {
    text = views.read(file)
    views.compile(file)
    return text
  } catch (error) {
    const { line = 1, excerpt = '' } = error as { line?: number; excerpt?: string }
    const message = messageOf(error)
      .replace(file, '')
      .replace(/^(:\d+)?: /, '')
      .replace(excerpt, '')
      .trim()
    const start = offsetOf(text, line, 1)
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
  for (const { helper, call } of template.analysis.callsOf('include', 'partial', 'component', 'layout')) {
    const name = stringOf(call.arguments[0])
    if (name === undefined) continue
    try {
      const file = template.views.resolve(helper === 'layout' ? 'layout' : 'include', name, template.file)
      template.links.push({ helper, call, file })
    } catch (error) {
      problems.push(problemIn(template, call.arguments[0]?.start ?? 0, messageOf(error).replace(/ Looked for .*/, '')))
    }
  }
}

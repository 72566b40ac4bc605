// Writes the type of the data that a template gets from code-behinds. prelude.ts has the types that it uses.
import { existsSync } from 'node:fs'
import type { LayoutInspection, PageInspection, ParamInspection } from '@pagewright/core'
import type { Project } from '../read/project.ts'
import type { Template } from '../read/templates.ts'
import { GuardTypes } from './guard-types.ts'
import { toSpecifier } from './tsc.ts'

const ANY_NAME = 'Record<string, any>'

export class DataTypes {
  readonly guards: GuardTypes
  readonly #templates: readonly Template[]
  /** These include the pages and layouts that do not compile, whose code still gives data to the others. */
  readonly #pages: readonly PageInspection[]
  readonly #layouts: readonly LayoutInspection[]

  constructor(project: Project) {
    const { app, templates } = project
    this.guards = new GuardTypes(project)
    this.#templates = [...templates.values()]
    this.#pages = app.sites.flatMap(({ pages }) => pages)
    this.#layouts = app.sites.flatMap(({ layouts }) => layouts)
  }

  /** The type of a code-behind's default export. */
  formatExport(file: string): string {
    const module = `typeof import(${toSpecifier(file)})`
    return file.endsWith('.js') ? `Default<${module}>` : `${module}.default`
  }

  /** What the code of the layouts gives a page or a layout, or `undefined` if none has code. */
  formatLayoutData({ page, layout }: Template): string | undefined {
    const files = page ? this.#listLayoutCode(page) : [layout?.code ?? [], layout?.outerCode ?? []].flat()
    const types = files.map((file) => `Always<${this.formatExport(file)}>`)
    return types.length === 0 ? undefined : types.reduce((inner, outer) => `Over<${outer}, ${inner}>`)
  }

  /**
   * What a layout gets from the templates inside it. Only the names count, because pages may give one name different
   * types. For a layout without code of its own, any name is allowed.
   */
  formatInnerData({ file, layout }: Template): string {
    const getsDataFromCall = ({ links }: Template) => links.some((link) => link.file === file && link.call.arguments[1])
    if (!layout?.code || this.#templates.some(getsDataFromCall)) return ANY_NAME
    const pages = this.#pages.filter(({ template, layouts }) => template && layouts.includes(file))
    const layouts = this.#layouts.filter(({ outerCode }) => outerCode.includes(layout.code as string))
    const names = [...pages, ...layouts].flatMap(({ code }) =>
      // In an editor, a file may have been deleted since the app started.
      code && existsSync(code) ? `Names<Always<${this.formatExport(code)}>>` : [],
    )
    const guarded = new Set(pages.flatMap((page) => this.guards.formatForPage(page) ?? []))
    for (const type of guarded) names.push(`Names<${type}>`)
    if (pages.some(({ isErrorPage }) => isErrorPage)) names.push('keyof ErrorData')
    if (pages.some(({ hasQuery }) => hasQuery)) names.push("'filters'")
    return `Record<${['never', ...names].join(' | ')}, any>`
  }

  /** The type of `withQuery` in a page with a `query` schema, whose code has the type `code`. Its layouts may declare more. */
  formatWithQuery(page: PageInspection, code: string): string {
    const all = [code, ...this.#listLayoutCode(page).map((file) => this.formatExport(file))]
    return `WithQuery<Query<${code}>, ${all.map((each) => `Query<${each}>`).join(' & ')}>`
  }

  #listLayoutCode(page: PageInspection): string[] {
    try {
      return page.listLayoutCode()
    } catch {
      // A layout does not compile, which is reported on its own. Assume that the page keeps its default layouts.
      return page.layouts.flatMap((file) => this.#layouts.find(({ template }) => template === file)?.code ?? [])
    }
  }
}

const PARAM_TYPES = { string: 'string', int: 'number', number: 'number', schema: 'any' }

/** The type of `request` in a page with these parameters. */
export function formatRequest(params: readonly ParamInspection[]): string {
  const members = params.map(({ name, type, count }) => {
    return `${JSON.stringify(name)}: ${PARAM_TYPES[type]}${{ one: '', optional: ' | undefined', rest: '[]' }[count]}`
  })
  return `FastifyRequest<{ Params: { ${members.join('; ')} } }>`
}

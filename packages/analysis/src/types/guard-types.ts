// Writes the type of the values that a template gets from `guard()`s.
import { existsSync } from 'node:fs'
import { basename } from 'node:path'
import { ERROR_STEM, type PageInspection } from '@pagewright/core'
import { type Export, type GuardCode, readGuardCode } from '../read/guard-code.ts'
import type { Project } from '../read/project.ts'
import { listDefaultLayouts, type Template } from '../read/templates.ts'
import { toSpecifier } from './tsc.ts'

/**
 * - `GuardsIn` has a function for each guard in some middleware, and `'opaque'` for a part that may hide one.
 * - `Guarded` is the values of those guards.
 * - `Loose` has names without types, for middleware with such a part.
 */
export const GUARD_TYPES = `
type GuardsIn<M, Depth extends 0[] = []> = IsAny<M> extends true ? 'opaque' : M extends string ? 'opaque' : Depth['length'] extends 8 ? never
  : M extends Function ? (M extends { get(request: never): infer V } ? (IsAny<V> extends true ? 'opaque' : (values: V) => void)
    : '~middleware' extends keyof M ? GuardsIn<M['~middleware'], [...Depth, 0]> : never)
  : M extends readonly (infer Item)[] ? GuardsIn<Item, [...Depth, 0]>
  : M extends object ? GuardsIn<M[keyof M & (number | \`\${number}\`)], [...Depth, 0]> : never
type Guarded<M> = [Exclude<GuardsIn<M>, 'opaque'>] extends [(values: infer All) => void] ? All : never
type Loose<M, Name extends string> = 'opaque' extends GuardsIn<M> ? Record<Name, any> : unknown
type OwnMiddleware<Export> = IsAny<Export> extends true ? any : '~middleware' extends keyof Export ? UnlessNone<Export['~middleware']> : never
type UnlessNone<M> = [Extract<M, { '~none': true }>] extends [never] ? M : never
type Common<T> = Pick<T, keyof T>
`

const formatExport = ({ file, name }: Export) => `(typeof import(${toSpecifier(file)}))[${JSON.stringify(name)}]`
const formatDefault = (file: string) =>
  file.endsWith('.js') ? `Default<typeof import(${toSpecifier(file)})>` : formatExport({ file, name: 'default' })

export class GuardTypes {
  readonly #templates: readonly Template[]
  /** It is `undefined` in an app without guards, whose templates then need no further types. */
  readonly #code: GuardCode | undefined

  constructor({ app, code, templates }: Project) {
    const pageCode = app.sites.flatMap(({ pages }) => pages).flatMap((page) => page.code ?? [])
    const found = readGuardCode(code, new Set(pageCode))
    this.#templates = [...templates.values()]
    this.#code = found.callsGuard || app.sites.some(({ usesGuard }) => usesGuard) ? found : undefined
  }

  /** A partial has the values that all the pages and layouts that use it have. */
  format(template: Template): string | undefined {
    if (this.#code === undefined) return undefined
    if (template.page) return this.formatForPage(template.page)
    if (template.layout) return this.#formatChain(template.layout.guards ?? [], undefined, false)
    const users = template.declared ? this.#listUsers(template) : []
    const types = new Set(users.map((user) => this.format(user) ?? 'unknown'))
    return types.size === 0 ? undefined : `Common<${[...types].join(' | ')}>`
  }

  formatForPage({ guards, code, template, isErrorPage }: PageInspection): string | undefined {
    // A request that is refused early, as for its origin, gets the error page without passing any middleware.
    const mayLackOption = isErrorPage && guards.length === 0 && basename(template ?? '').startsWith(ERROR_STEM)
    return this.#formatChain(guards, isErrorPage ? undefined : code, mayLackOption)
  }

  #formatChain(guards: readonly string[], code: string | undefined, mayLackOption: boolean): string | undefined {
    if (this.#code === undefined) return undefined
    const { option, names } = this.#code
    const inOption = option.map((each) => (each ? formatExport(each) : 'any'))
    // In an editor, a file may have been deleted since the app started.
    const inFiles = guards.filter(existsSync).map(formatDefault)
    const all = [
      ...inOption,
      ...inFiles,
      ...(code && existsSync(code) ? [`OwnMiddleware<${formatDefault(code)}>`] : []),
    ]
    if (all.length === 0) return undefined
    const loose = `Loose<[${all.join(', ')}], ${['never', ...names.map((name) => JSON.stringify(name))].join(' | ')}>`
    const values = all.map((each) => (mayLackOption ? `Partial<Guarded<${each}>>` : `Guarded<${each}>`))
    return values.reduce((outer, inner) => `Over<${outer}, ${inner}>`, loose)
  }

  /** The pages and layouts from which calls lead to a template. A cached partial sees nothing of the request. */
  #listUsers(template: Template): Template[] {
    const reached = new Set([template])
    for (const { file, page, layout } of reached) {
      if (page || layout) continue
      const uses = (each: Template) =>
        each.links.some((link) => link.file === file && link.helper !== 'cached') ||
        listDefaultLayouts(each).includes(file)
      for (const user of this.#templates.filter(uses)) reached.add(user)
    }
    return [...reached].filter(({ page, layout }) => page || layout)
  }
}

// Writes the type of the data that a template gets from code-behinds. prelude.ts has the types that it uses.
import type { PageInspection, ParamInspection } from '@pagewright/core'
import type { Template } from '../read/templates.ts'
import { toSpecifier } from './tsc.ts'

const ANY_NAME = 'Record<string, any>'

export class DataTypes {
  readonly #templates: readonly Template[]

  constructor(templates: readonly Template[]) {
    this.#templates = templates
  }

  /** The type of a code-behind's default export. */
  formatExport(file: string): string {
    return `typeof import(${toSpecifier(file)}).default`
  }

  /** What the code of the layouts gives a page or a layout, or `undefined` if none has code. */
  formatLayoutData({ page, layout }: Template): string | undefined {
    const files = page ? listLayoutCode(page) : [layout?.code ?? [], layout?.outerCode ?? []].flat()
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
    const names = this.#templates.flatMap(({ page, layout: inner }) => {
      const isInside = page ? page.layouts.includes(file) : inner?.outerCode.includes(layout.code as string)
      const code = isInside && (page ?? inner)?.code
      return [
        ...(code ? [`Names<Always<${this.formatExport(code)}>>`] : []),
        ...(isInside && page?.isErrorPage ? ['keyof ErrorData'] : []),
      ]
    })
    return `Record<${['never', ...names].join(' | ')}, any>`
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

function listLayoutCode(page: PageInspection): string[] {
  try {
    return page.listLayoutCode()
  } catch {
    // A layout does not compile, which is reported on its own.
    return []
  }
}

// Writes one TypeScript module in which each template is a function, and each of its free names a constant.
import { dirname, resolve } from 'node:path'
import type { AnyNode } from 'acorn'
import type { FreeName } from './analysis.ts'
import { MappedText } from './mapped-text.ts'
import { typeOfValue } from './shared-names.ts'
import type { Template } from './templates.ts'

/** What a piece of the module stands for. */
export interface Origin {
  readonly template: Template
  /** Set for the declaration of a free name. */
  readonly name?: string
  /** Set where data is handed to a template that declares its own. */
  readonly receiver?: Template
}

export interface Project {
  readonly entry: string
  readonly templates: ReadonlyMap<string, Template>
  /** Names that templates have at run time, but whose types are not known. */
  readonly looseNames: ReadonlySet<string>
  /** Writes a path as the generated module must import it. */
  specifierOf(file: string): string
}

const prelude = (app: string) => `
import type { FastifyInstance, FastifyReply } from 'fastify'
type App = typeof import(${app})
type IsAny<T> = 0 extends 1 & T ? true : false
type Types = FastifyInstance extends { view: { '~types'?: infer T } } ? NonNullable<T> : never
type BuiltIn = [Types] extends [never] ? any : Types['helpers']
type Locals = [Types] extends [never] ? unknown : Types['locals']
type HelperOf<H> = H extends { readonly create: (context: never) => infer T } ? T : H extends { service: string } ? any : H
type OwnHelper<Name> = App extends { helpers: infer H } ? (Name extends keyof H ? HelperOf<H[Name]> : any) : any
type Over<Under, Top> = IsAny<Top> extends true ? any : Omit<Under, keyof Top> & Top
type Returned<R> = Exclude<Awaited<Exclude<R, FastifyReply>>, Response | void | undefined | null>
type Always<Export> = IsAny<Export> extends true ? any
  : Export extends { '~template': { always: infer D } } ? D
  : Export extends (...args: never[]) => infer R ? ([Returned<R>] extends [never] ? unknown : Returned<R>) : Export
type Sometimes<Export> = Export extends { '~template': { sometimes: infer D } } ? D : unknown
type Lookup<T, Name, Else> = IsAny<T> extends true ? Else : Name extends keyof T ? T[Name] : Else
type Met<Needs, Has> = { [K in keyof Needs]-?: IsAny<Has> extends true ? K : K extends keyof Has ? (Has[K] extends Needs[K] ? K : never) : never }[keyof Needs]
type Gives<Needs, Has> = Omit<Needs, Met<Needs, Has>> & Partial<Pick<Needs, Met<Needs, Has> & keyof Needs>>
type Plain<T> = { [K in keyof T]: T[K] } & {}
type ErrorData = { status: number; message: string; error: Error & { statusCode?: number } }
type Printable<Args> = Args extends [infer T] ? (IsAny<T> extends true ? unknown : [T] extends [never] ? unknown : [T] extends [(...args: never[]) => unknown] ? ['a value, not a function'] : unknown) : unknown
declare function __print<Args extends unknown[]>(...args: Args & NoInfer<Printable<Args>>): void
declare function __gives<T>(data: T): {}
`

export function generate(project: Project): MappedText<Origin | undefined> {
  const module = new MappedText<Origin | undefined>()
  module.write(prelude(project.specifierOf(project.entry)), undefined, 0)
  const ids = new Map([...project.templates.values()].map((template, index) => [template, index]))
  for (const template of project.templates.values()) new TemplateWriter(project, template, ids, module).write()
  return module
}

interface Edit {
  readonly start: number
  readonly end?: number
  readonly text: string
  readonly receiver?: Template
}

class TemplateWriter {
  readonly #project: Project
  readonly #template: Template
  readonly #ids: ReadonlyMap<Template, number>
  readonly #module: MappedText<Origin | undefined>

  constructor(
    project: Project,
    template: Template,
    ids: ReadonlyMap<Template, number>,
    module: MappedText<Origin | undefined>,
  ) {
    this.#project = project
    this.#template = template
    this.#ids = ids
    this.#module = module
  }

  write(): void {
    const template = this.#template
    const { views, analysis, declared, page } = template
    const id = this.#ids.get(template)
    const glue = (text: string) => this.#module.write(text, { template }, 0)

    if (declared) {
      glue(`type Declared${id} = `)
      // Its imports are written as from the template, which is not where this module is.
      for (const { 0: part, 1: path, index } of declared.type.matchAll(
        /(?<=import\(\s*)['"](\.[^'"]*)['"]|.+?(?:import\(\s*|$)/gs,
      )) {
        const specifier = path && this.#project.specifierOf(resolve(dirname(template.file), path))
        this.#module[specifier ? 'write' : 'copy'](specifier ?? part, { template }, declared.offset + index)
      }
    }

    const code = page?.code && `typeof import(${this.#project.specifierOf(page.code)}).default`
    const own = declared
      ? `Over<{ body: string }, Declared${id}>`
      : page
        ? code
          ? `Always<${code}>`
          : 'unknown'
        : 'any'
    const loose = [...this.#project.looseNames].map((name) => `${JSON.stringify(name)}: any`)
    const defaults = Object.entries(views.defaultContext ?? {}).map(
      ([name, value]) => `${JSON.stringify(name)}: ${typeOfValue(value)}`,
    )
    const helpers = views.customHelpers.map((name) => `${name}: OwnHelper<'${name}'>`)
    glue(`
async function template${id}() {
type Shared = Over<Over<{ ${loose.join('; ')} }, { ${defaults.join('; ')} }>, Locals>
type Data = Over<Over<Shared, ${page?.isErrorPage ? 'ErrorData' : 'unknown'}>, ${own}>
type Later = ${code ? `Sometimes<${code}>` : 'unknown'}
type Helpers = Over<BuiltIn, { ${helpers.join('; ')} }>
const __all = null! as Over<Helpers, Data>\n`)

    for (const [name, use] of analysis.names) this.#declare(name, use)
    this.#checkLayouts()
    glue(';(async function (this: Helpers & typeof globalThis) {\n')
    this.#body()
    glue('\n})\n}\n')
  }

  #declare(name: string, { start, isOptional, isCalled, isAssigned }: FreeName): void {
    const template = this.#template
    const { views } = template
    const isGlobal = name in globalThis && !views.customHelpers.includes(name)
    if (name === '__print' || name === 'undefined' || name === 'eval' || (isGlobal && /^[A-Z]/.test(name))) return

    const helper = `Lookup<Helpers, '${name}', any>`
    let value = `__all.${name}`
    if (name === views.localsName) value = 'null! as Data & Record<string, any>'
    else if (isAssigned || (views.ownNames.includes(name) && name !== 'include') || name === '__output')
      value = 'null! as any'
    else if (isGlobal) value = `null! as Lookup<Data, '${name}', Lookup<typeof globalThis, '${name}', any>>`
    else if (isOptional || !views.strictVariables) {
      value = `null! as Lookup<Data, '${name}', Lookup<Later, '${name}', ${isCalled || name === 'request' ? helper : 'any'}>>`
    } else if (!template.page && !template.declared && (isCalled || name === 'request')) value = `null! as ${helper}`
    this.#module.write(
      `${isAssigned ? 'let' : 'const'} ${name} = ${value};\n`,
      { template, name },
      this.#offsetOf(start),
    )
  }

  /** A page gives its data to the layouts that it has by default. */
  #checkLayouts(): void {
    const template = this.#template
    const { page, views, analysis } = template
    if (page === undefined) return
    const outermost = views.layout && !page.hasSiteLayout ? [views.resolve('view', views.layout)] : []
    let chooser = analysis
    for (const file of [...page.layouts, ...outermost]) {
      const receiver = this.#project.templates.get(file)
      if (receiver === undefined || chooser.callsOf('layout').length > 0) return
      if (receiver.declared) this.#module.write(`${this.#gives(receiver, 'layout')}({});\n`, { template, receiver }, 0)
      chooser = receiver.analysis
    }
  }

  #gives(receiver: Template, helper: string): string {
    const inherited = helper === 'include' || helper === 'layout' ? 'Data' : 'Shared'
    const body = helper === 'layout' || helper === 'component' ? ' & { body: string }' : ''
    return `__gives<Plain<Gives<Declared${this.#ids.get(receiver)}, ${inherited}${body}>>>`
  }

  #body(): void {
    const template = this.#template
    const { text } = template.code
    let at = 0
    const copyTo = (end: number) => {
      for (const cut of [...template.code.seamsBetween(at, end), end]) {
        this.#module.copy(text.slice(at, cut), { template }, this.#offsetOf(at))
        at = cut
      }
    }
    for (const { start, end = start, text: inserted, receiver } of this.#edits().sort((a, b) => a.start - b.start)) {
      copyTo(start)
      this.#module.write(inserted, { template, receiver }, this.#offsetOf(start))
      at = end
    }
    copyTo(text.length)
  }

  #edits(): Edit[] {
    const { analysis, links } = this.#template
    const handOvers = links.flatMap(({ helper, call, file }): Edit[] => {
      const receiver = this.#project.templates.get(file)
      const [name, data] = call.arguments
      if (!receiver?.declared || name === undefined) return []
      const gives = this.#gives(receiver, helper)
      if (data === undefined) return [{ start: name.end, text: `, ${gives}({})`, receiver }]
      return [
        { start: data.start, text: `${gives}(`, receiver },
        { start: data.end, text: ')' },
      ]
    })
    const plainReads = analysis.localsReads.map((range) => ({ ...range, text: '' }))
    return [...handOvers, ...plainReads, ...analysis.nodes.flatMap((node) => this.#loosen(node))]
  }

  /** A template is JavaScript, in which `{}` can grow and an argument can be left out. */
  #loosen(node: AnyNode): Edit[] {
    const isNamed = this.#template.analysis.parentOf(node)?.type === 'VariableDeclarator'
    if (node.type === 'ObjectExpression' && node.properties.length === 0 && isNamed)
      return [{ start: node.end, text: ' as any' }]
    const isOwn =
      node.type === 'FunctionDeclaration' ||
      (isNamed && (node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression'))
    if (!isOwn) return []
    const { text } = this.#template.code
    const inParentheses = node.params.filter(
      (param) => param.type === 'Identifier' && /^\s*[,)]/.test(text.slice(param.end)),
    )
    return inParentheses.map((param) => ({ start: param.end, text: '?: any' }))
  }

  #offsetOf(position: number): number {
    return this.#template.code.originOf(position)?.offset ?? 0
  }
}

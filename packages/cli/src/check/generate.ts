// Writes one TypeScript module in which each template is a function, and each of its free names a constant.

import { dirname, resolve } from 'node:path'
import type { AnyNode } from 'acorn'
import type { FreeName } from './analysis.ts'
import { DataTypes } from './data-types.ts'
import { MappedText } from './mapped-text.ts'
import { createPrelude } from './prelude.ts'
import { inferType } from './shared-names.ts'
import type { Template } from './templates.ts'

/** The place that a piece of the generated module came from. */
export interface Origin {
  readonly template: Template
  /** Set for the declaration of a free name. */
  readonly name?: string
  /** Set where data is passed to a template that declares its data type with `@data`. */
  readonly receiver?: Template
}

export interface Project {
  readonly entry: string
  readonly templates: ReadonlyMap<string, Template>
  /** Names that templates have at run time, but whose types are not known. */
  readonly untypedNames: ReadonlySet<string>
  /** Returns the quoted specifier with which the generated module imports a file. */
  toSpecifier(file: string): string
}

export function generateModule(project: Project): MappedText<Origin | undefined> {
  const module = new MappedText<Origin | undefined>()
  module.write(createPrelude(project.toSpecifier(project.entry)), undefined, 0)
  const ids = new Map([...project.templates.values()].map((template, index) => [template, index]))
  const types = new DataTypes([...ids.keys()], project.toSpecifier)
  for (const template of ids.keys()) new TemplateWriter({ ...project, ids, types }, template, module).write()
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
  readonly #types: DataTypes
  readonly #module: MappedText<Origin | undefined>

  constructor(
    project: Project & { ids: ReadonlyMap<Template, number>; types: DataTypes },
    template: Template,
    module: MappedText<Origin | undefined>,
  ) {
    this.#project = project
    this.#template = template
    this.#ids = project.ids
    this.#types = project.types
    this.#module = module
  }

  write(): void {
    const template = this.#template
    const { views, analysis, declared, page } = template
    const id = this.#ids.get(template)
    const emit = (text: string) => this.#module.write(text, { template }, 0)

    if (declared) {
      emit(`type Declared${id} = `)
      // Imports in the type are relative to the template, so they are rewritten to work from the generated module.
      for (const { 0: part, 1: path, index } of declared.type.matchAll(
        /(?<=import\(\s*)['"](\.[^'"]*)['"]|.+?(?:import\(\s*|$)/gs,
      )) {
        const specifier = path && this.#project.toSpecifier(resolve(dirname(template.file), path))
        this.#module[specifier ? 'write' : 'copy'](specifier ?? part, { template }, declared.offset + index)
      }
    }

    const code = page?.code && this.#types.formatExport(page.code)
    const loose = [...this.#project.untypedNames].map((name) => `${JSON.stringify(name)}: any`)
    const defaults = Object.entries(views.defaultContext ?? {}).map(
      ([name, value]) => `${JSON.stringify(name)}: ${inferType(value)}`,
    )
    const helpers = views.customHelpers.map((name) => `${name}: OwnHelper<'${name}'>`)
    emit(`
async function template${id}() {
type Shared = Over<Over<{ ${loose.join('; ')} }, { ${defaults.join('; ')} }>, Locals>
type Data = ${this.#formatData()}
type Later = ${code ? `Sometimes<${code}>` : 'unknown'}
type Helpers = Over<Omit<BuiltIn, ${['never', ...template.absentHelpers.map((name) => `'${name}'`)].join(' | ')}>, { ${helpers.join('; ')} }>
const __all = null! as Over<Helpers, Data>\n`)

    for (const [name, use] of analysis.names) this.#declare(name, use)
    this.#checkLayouts()
    emit(';(async function (this: Helpers & typeof globalThis) {\n')
    this.#body()
    emit('\n})\n}\n')
  }

  /** The type of the template's data: each part of the list overrides those before it. */
  #formatData(): string {
    const template = this.#template
    const { page, declared } = template
    const fromLayouts = this.#types.formatLayoutData(template)
    if (!page && !declared && !fromLayouts) return 'any'
    const parts = [
      'Shared',
      fromLayouts,
      page?.isErrorPage && 'ErrorData',
      (declared || !page) && (page ? '{ body: string }' : '{ body: string; content: string }'),
      declared ? `Declared${this.#ids.get(template)}` : page?.code && `Always<${this.#types.formatExport(page.code)}>`,
    ]
    const known = parts.filter((part) => typeof part === 'string').reduce((under, top) => `Over<${under}, ${top}>`)
    return page || declared ? known : `Over<${this.#types.formatInnerData(template)}, ${known}>`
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
    } else if (!template.page && !template.declared && (isCalled || name === 'request')) {
      // Here any name may be data, so one that is called is looked for among the helpers first.
      const other = template.layout?.code ? `(typeof __all)['${name}']` : 'any'
      value = `null! as Lookup<Shared, '${name}', Lookup<Helpers, '${name}', ${other}>>`
    }
    this.#module.write(
      `${isAssigned ? 'let' : 'const'} ${name} = ${value};\n`,
      { template, name },
      this.#toTemplateOffset(start),
    )
  }

  /** Checks a page's data against the types that its default layouts declare. */
  #checkLayouts(): void {
    const template = this.#template
    const { page, views, analysis } = template
    if (page === undefined) return
    const outermost = views.layout && !page.hasSiteLayout ? [views.resolve('view', views.layout)] : []
    let chooser = analysis
    for (const file of [...page.layouts, ...outermost]) {
      const receiver = this.#project.templates.get(file)
      if (receiver === undefined || chooser.findCalls('layout').length > 0) return
      if (receiver.declared)
        this.#module.write(`${this.#createDataCheck(receiver, 'layout')}({});\n`, { template, receiver }, 0)
      chooser = receiver.analysis
    }
  }

  #createDataCheck(receiver: Template, helper: string): string {
    const inherited = helper === 'include' || helper === 'layout' ? 'Data' : 'Shared'
    const body = helper === 'layout' || helper === 'component' ? ' & { body: string }' : ''
    const needed = `Gives<Declared${this.#ids.get(receiver)}, ${inherited}${body}>`
    return `__gives<${helper === 'defer' ? `Deferrable<${needed}>` : `Plain<${needed}>`}>`
  }

  #body(): void {
    const template = this.#template
    const { text } = template.code
    let at = 0
    const copyTo = (end: number) => {
      for (const cut of [...template.code.findBoundaries(at, end), end]) {
        this.#module.copy(text.slice(at, cut), { template }, this.#toTemplateOffset(at))
        at = cut
      }
    }
    for (const { start, end = start, text: inserted, receiver } of this.#edits().sort((a, b) => a.start - b.start)) {
      copyTo(start)
      this.#module.write(inserted, { template, receiver }, this.#toTemplateOffset(start))
      at = end
    }
    copyTo(text.length)
  }

  #edits(): Edit[] {
    const { analysis, links } = this.#template
    const dataChecks = links.flatMap(({ helper, call, file }): Edit[] => {
      const receiver = this.#project.templates.get(file)
      const [name, data] = call.arguments
      if (!receiver?.declared || name === undefined) return []
      const gives = this.#createDataCheck(receiver, helper)
      if (data === undefined) return [{ start: name.end, text: `, ${gives}({})`, receiver }]
      return [
        { start: data.start, text: `${gives}(`, receiver },
        { start: data.end, text: ')' },
      ]
    })
    const plainReads = analysis.localsReads.map((range) => ({ ...range, text: '' }))
    return [...dataChecks, ...plainReads, ...analysis.nodes.flatMap((node) => this.#relaxTypes(node))]
  }

  /** A template is JavaScript, so allow adding properties to `{}` and omitting a function's arguments. */
  #relaxTypes(node: AnyNode): Edit[] {
    const isNamed = this.#template.analysis.getParent(node).type === 'VariableDeclarator'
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

  #toTemplateOffset(position: number): number {
    return this.#template.code.findOrigin(position)?.offset ?? 0
  }
}

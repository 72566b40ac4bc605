// Writes one TypeScript module in which each template is a function, and each of its free names a constant.

import { existsSync } from 'node:fs'
import type { AnyNode, CallExpression } from 'acorn'
import type { FreeName } from '../read/analysis.ts'
import { MappedText } from '../read/mapped-text.ts'
import type { Project } from '../read/project.ts'
import { inferType } from '../read/shared-names.ts'
import { inheritsData, listDefaultLayouts, type Template } from '../read/templates.ts'
import {
  formatExpectedSnippet,
  formatForwarded,
  formatGivenSlots,
  formatSlots,
  formatUndeclared,
} from './components.ts'
import { DataTypes, formatRequest } from './data-types.ts'
import { formatDeclared, formatNeeds, formatParameters, isGeneric, moveImports } from './declared.ts'
import { listEdits } from './edits.ts'
import { type FieldValues, listFieldValues } from './field-values.ts'
import { createPrelude } from './prelude.ts'
import { toSpecifier } from './tsc.ts'

/** With `references`, the constant whose properties are all the names that a template has. */
const KNOWN = '__known'

/** The globals that a host is not expected to replace with data or helpers. */
const STANDARD = /^(Array|Boolean|Date|Intl|JSON|Math|Number|Object|RegExp|String)$/

/** The place that a piece of the generated module came from. */
export interface Origin {
  readonly template: Template
  /** Set for the declaration of a free name. */
  readonly name?: string
  /** Set where data is passed to a template that declares its data type with `@data`. */
  readonly receiver?: Template
  /** Set where the type of a printed value is asked for. */
  readonly probe?: AnyNode
  /** Set where it is asked whether values suit their fields. */
  readonly values?: FieldValues
  /** Set for the reference to a name's property, and for other code in which an error means nothing. */
  readonly isReference?: boolean
}

export interface ModuleOptions {
  /** The templates to check. Default: all. */
  readonly only?: readonly Template[]
  /** If set, each template refers to the property of each name that it uses and of these, so that an editor can follow it. */
  readonly references?: readonly string[]
  /** Leaves out the calls that ask for the types of printed values. */
  readonly omitsProbes?: boolean
}

export type Module = MappedText<Origin | undefined>

export function generateModule(project: Project, options: ModuleOptions = {}): Module {
  const module: Module = new MappedText()
  module.write(createPrelude(existsSync(project.entry) ? toSpecifier(project.entry) : undefined), undefined, 0)
  const ids = new Map([...project.templates.values()].map((template, index) => [template, index]))
  const types = new DataTypes(project)
  const createWriter = (template: Template) =>
    new TemplateWriter({ ...project, ...options, ids, types }, template, module)
  const checked = options.only ?? [...ids.keys()]
  const related = checked.flatMap((each) => [each.file, ...listRelatedFiles(each)])
  for (const file of new Set(related)) {
    const template = project.templates.get(file)
    if (!template?.declared) continue
    // A syntax error would spread into the templates that follow it in the module.
    if (template.declared.hasSyntaxError && !checked.includes(template))
      module.write(`type Declared${ids.get(template)} = any\n`, { template }, 0)
    else createWriter(template).writeDeclaredType()
  }
  for (const template of checked) createWriter(template).write()
  return module
}

/** The templates that this one gives data to. */
function listRelatedFiles(template: Template): string[] {
  return [...template.links.map(({ file }) => file), ...listDefaultLayouts(template)]
}

const formatUnion = (names: readonly string[]) => ['never', ...names.map((name) => `'${name}'`)].join(' | ')

const formatUntyped = (names: ReadonlySet<string>) =>
  [...names].map((name) => `${JSON.stringify(name)}: any`).join('; ')

const formatDataKind = (helper: string) =>
  helper === 'defer' ? 'Deferrable' : helper === 'cached' ? 'Cacheable' : 'Plain'

type Context = Project & ModuleOptions & { ids: ReadonlyMap<Template, number>; types: DataTypes }

class TemplateWriter {
  readonly #project: Context
  readonly #template: Template
  readonly #ids: ReadonlyMap<Template, number>
  readonly #types: DataTypes
  readonly #module: Module

  constructor(project: Context, template: Template, module: Module) {
    this.#project = project
    this.#template = template
    this.#ids = project.ids
    this.#types = project.types
    this.#module = module
  }

  /** Writes the type of `@data`, and exports what `reply.view()` has to be given. */
  writeDeclaredType(): void {
    const template = this.#template
    const { type = '', offset = 0, parameters } = template.declared ?? {}
    const id = this.#ids.get(template)
    this.#module.write(`type Declared${id}`, { template }, 0)
    if (parameters) this.#copyType(parameters.text, parameters.offset)
    this.#module.write(' = ', { template }, offset)
    this.#copyType(type, offset)
    const needs = `Plain<${formatNeeds(template, id, this.#formatShared())}>`
    // Data beyond what the template declares is allowed, because it may be for the layout.
    const takes = isGeneric(template)
      ? `${formatParameters(template)}(data: ${needs} & Record<string, any>)`
      : `<T extends ${needs}>(data: T)`
    this.#module.write(`\nexport type Takes${id} = ${takes} => any\n`, { template, isReference: !!parameters }, offset)
  }

  #copyType(type: string, offset: number): void {
    const template = this.#template
    for (const { text, index, isCopy } of moveImports(type, template))
      this.#module[isCopy ? 'copy' : 'write'](text, { template }, offset + index)
  }

  write(): void {
    const template = this.#template
    const { views, analysis, page } = template
    const id = this.#ids.get(template)
    const emit = (text: string) => this.#module.write(text, { template }, 0)

    const code = page?.code && this.#types.formatExport(page.code)
    const hasParams = page?.params.length && !views.customHelpers.includes('request')
    const request = hasParams ? ` & { request: ${formatRequest(page.params)} }` : ''
    const hasFilters = code && page?.hasQuery && !views.customHelpers.includes('filters')
    const filters = hasFilters ? ` & { filters: Filters<${code}> }` : ''
    const hasWithQuery = code && page?.hasQuery && !views.customHelpers.includes('withQuery')
    const withQuery = hasWithQuery ? `{ withQuery: ${this.#types.formatWithQuery(page, code)} }` : 'unknown'
    const helpers = `Over<Over<Omit<BuiltIn, ${formatUnion(template.absentHelpers)}>, ${withQuery}>, OwnHelpers<${formatUnion(views.customHelpers)}>${request}${filters}>`
    // An error in the type parameters is reported once, with the declared type.
    this.#module.write(
      `\nasync function template${id}${formatParameters(template)}`,
      { template, isReference: true },
      0,
    )
    // In a block of their own, the types below hide a type parameter of the same name instead of clashing with it.
    emit(`() {
${template.declared ? `type __Declared = ${formatDeclared(template, id)}` : ''}
{
${isGeneric(template) ? 'const __print = null! as GenericPrint' : ''}
type Shared = Over<${this.#formatShared()}, ${this.#types.guards.format(template) ?? 'unknown'}>
type Data = ${this.#formatData()}
type Later = ${code ? `Sometimes<${code}>` : 'unknown'}
type Helpers = ${template.host ? 'any' : helpers}
const __all = null! as Over<Helpers, Data>\n`)

    for (const [name, use] of analysis.names) this.#declare(name, use)
    this.#writeReferences()
    this.#checkLayouts()
    emit(`;(async function (this: Helpers & typeof globalThis & { ${formatUntyped(this.#project.globalNames)} }) {\n`)
    this.#body()
    emit('\n})\n}}\n')
  }

  /** The type of what every template has. */
  #formatShared(): string {
    const defaults = Object.entries(this.#template.views.defaultContext ?? {}).map(
      ([name, value]) => `${JSON.stringify(name)}: ${inferType(value)}`,
    )
    return `Over<Over<{ ${formatUntyped(this.#project.untypedNames)} }, { ${defaults.join('; ')} }>, Locals>`
  }

  /** The type of the template's data: each part of the list overrides those before it. */
  #formatData(): string {
    const template = this.#template
    const { page, declared } = template
    const fromLayouts = this.#types.formatLayoutData(template)
    if (!page && !declared && !fromLayouts && !this.#types.guards.format(template)) return 'any'
    const parts = [
      'Shared',
      fromLayouts,
      page?.isErrorPage && 'ErrorData',
      (declared || !page) && (page ? '{ body: string }' : '{ body: string; content: string }'),
      declared ? '__Declared' : page?.code && `Always<${this.#types.formatExport(page.code)}>`,
    ]
    const known = parts.filter((part) => typeof part === 'string').reduce((under, top) => `Over<${under}, ${top}>`)
    return page || declared ? known : `Over<${this.#types.formatInnerData(template)}, ${known}>`
  }

  #declare(name: string, { start, isOptional, isCalled, isAssigned }: FreeName): void {
    const template = this.#template
    const { views, dialect } = template
    const isGlobal = template.host ? STANDARD.test(name) : name in globalThis && !views.customHelpers.includes(name)
    if (name === '__print' || name === 'undefined' || name === 'eval' || (isGlobal && /^[A-Z]/.test(name))) return

    const helper = `Lookup<Helpers, '${name}', any>`
    let value = `__all.${name}`
    const slots = name === 'slots' && !isAssigned ? formatSlots(template, this.#project) : undefined
    if (slots) value = `null! as Lookup<Data, 'slots', ${slots}>`
    else if (name === dialect.localsName) value = 'null! as Data & Record<string, any>'
    else if (isAssigned || (dialect.ownNames.has(name) && name !== 'include') || name === '__output')
      value = 'null! as any'
    else if (isGlobal)
      value = `null! as Lookup<Data, '${name}', Lookup<Lenient, '${name}', Lookup<typeof globalThis, '${name}', any>>>`
    else if (isOptional || !views.strictVariables) {
      value = `null! as Lookup<Data, '${name}', Lookup<Later, '${name}', ${isCalled || name === 'request' ? helper : 'any'}>>`
    } else if (!template.page && !template.declared && (isCalled || name === 'request')) {
      // Here any name may be data, so one that is called is looked for among the helpers first.
      const other = template.layout?.code ? `(typeof __all)['${name}']` : 'any'
      value = `null! as Lookup<Shared, '${name}', Lookup<Helpers, '${name}', ${other}>>`
    }
    const offset = this.#toTemplateOffset(start)
    this.#module.write(`${isAssigned ? 'let' : 'const'} ${name} = ${value};\n`, { template, name }, offset)
  }

  #writeReferences(): void {
    const template = this.#template
    const { references } = this.#project
    if (references === undefined) return
    const known = 'Over<Over<Helpers, Shared>, Over<Known<Later>, Known<Data>>>'
    this.#module.write(`const ${KNOWN} = null! as ${known}\n`, { template, isReference: true }, 0)
    for (const name of new Set([...template.analysis.names.keys(), ...references])) {
      this.#module.write(`${KNOWN}.`, { template, isReference: true }, 0)
      this.#module.write(`${name};\n`, { template, name, isReference: true }, 0)
    }
  }

  /** Checks a page's data against the types that its default layouts declare. */
  #checkLayouts(): void {
    const template = this.#template
    let chooser = template.analysis
    for (const file of listDefaultLayouts(template)) {
      const receiver = this.#project.templates.get(file)
      if (receiver === undefined || chooser.findCalls('layout').length > 0) return
      if (receiver.declared)
        this.#module.write(`;${this.#createDataCheck(receiver, 'layout')}({});\n`, { template, receiver }, 0)
      chooser = receiver.analysis
    }
  }

  #createDataCheck(receiver: Template, helper: string, call?: CallExpression): string {
    const inherited = inheritsData(helper) ? 'Data' : 'Shared'
    const slots =
      call && helper === 'component' ? `; slots: ${formatGivenSlots(call, this.#template, this.#project)}` : ''
    const body = helper === 'layout' || helper === 'component' ? ` & { body: string${slots} }` : ''
    const id = this.#ids.get(receiver)
    const needs = formatNeeds(receiver, id, inherited + body)
    const forwarded = call && formatForwarded(call, formatDeclared(receiver, id), this.#template, this.#project)
    const own = forwarded ? `Omit<${needs}, 'slots'> & { slots: ${forwarded} }` : needs
    const data = `${formatDataKind(helper)}<${own}>${formatUndeclared(call, receiver, this.#project)}`
    return isGeneric(receiver) ? `(null! as ${formatParameters(receiver)}(data: ${data}) => {})` : `__gives<${data}>`
  }

  /** A function that takes a part of a template's data, and returns the whole. */
  #createFiller(receiver: Template, helper: string): string {
    const declared = formatDeclared(receiver, this.#ids.get(receiver))
    return `(null! as ${formatParameters(receiver)}(data: ${formatDataKind(helper)}<Partial<${declared}>>) => ${declared})`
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
    const edits = listEdits(template, {
      templates: this.#project.templates,
      omitsProbes: this.#project.omitsProbes,
      fieldValues: listFieldValues(template, this.#project),
      formatDataCheck: (receiver, { helper, call }) => this.#createDataCheck(receiver, helper, call),
      formatExpected: (fn) =>
        formatExpectedSnippet(fn, template, this.#project, (...args) => this.#createFiller(...args)),
    })
    for (const { start, end = start, text: inserted, origin } of edits) {
      copyTo(start)
      this.#module.write(inserted, { template, ...origin }, this.#toTemplateOffset(start))
      at = end
    }
    copyTo(text.length)
  }

  #toTemplateOffset(position: number): number {
    return this.#template.code.findOrigin(position)?.offset ?? 0
  }
}

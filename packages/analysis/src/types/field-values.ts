// Asks TypeScript whether the values of `form.defaults()`, and the query of `url()`, suit their fields. The fields come from
// the running app, so this holds for every schema library. A field takes more than its schema's type, as it does at run time.
import type { FieldOutline, ValueOutline } from '@pagewright/core'
import type { AnyNode } from 'acorn'
import { findFormCall } from '../read/forms.ts'
import { findPage } from '../read/pages.ts'
import { isBuiltIn, type Project } from '../read/project.ts'
import { listProperties, readStringLiteral } from '../read/syntax.ts'
import type { Template } from '../read/templates.ts'

/**
 * `Misfits` is the paths at which a value does not suit a shape. A single value's shape `takes` some types, takes `wide`
 * ones unless they are literals, and takes literals that are written as one of its `texts`.
 */
export const FIELD_TYPES = `
type Misfits<T, Shape, Path extends string = ''> = unknown extends T ? never : unknown extends Shape ? never : T extends null | undefined | void ? never
  : Shape extends { members: infer M } ? (T extends object ? { [K in keyof M & keyof T & string]: Misfits<T[K], M[K], \`\${Path}/\${K}\`> }[keyof M & keyof T & string] : Path)
  : Shape extends { row: infer Row } ? (T extends readonly (infer Item)[] | ReadonlySet<infer Item> ? Misfits<Item, Row, \`\${Path}/0\`> : Misfits<T, Row, Path>)
  : Shape extends { takes: infer Takes; wide: infer Wide; texts: infer Texts } ? (T extends Takes ? never
    : T extends boolean ? (\`\${T}\` extends Texts ? never : Path)
    : T extends string | number | bigint ? (\`\${T}\` extends Texts ? never : T extends Wide ? ({} extends Record<\`\${T}\`, 1> ? never : Path) : Path)
    : T extends Date | readonly unknown[] ? Path : [keyof T] extends [never] ? never : 'toString' extends keyof T ? never : Path)
  : never
declare function __suits<Shape>(): <const T>(values: T, answer: NoInfer<Answer<Misfits<Awaited<T>, Shape>>>) => T
`

/** An object whose values are meant for fields. */
export interface FieldValues {
  readonly node: AnyNode
  readonly fields: FieldOutline
  readonly use: 'defaults' | 'query'
}

type Takes = readonly [takes: string, wide: string, texts: string]

const TICKS = "'0' | '1' | 'true' | 'false' | 'on' | 'off' | 'yes' | 'no'"
// biome-ignore lint/suspicious/noTemplateCurlyInString: it is the text of a type
const NUMERIC = '`${number}`'
/** Databases give decimals and dates as text, and booleans as numbers. */
const STORED: Record<Exclude<ValueOutline['kind'], 'choice'>, Takes> = {
  text: ['string | Date', 'never', 'never'],
  number: ['number | bigint', 'never', NUMERIC],
  decimal: ['number | bigint', 'string', NUMERIC],
  boolean: ['boolean | Uint8Array', 'number', TICKS],
  date: ['Date | string | number', 'never', 'never'],
}
/** A query is text, so any text may be right, and any number is text. */
const IN_QUERY: typeof STORED = {
  ...STORED,
  text: ['string | Date | number | bigint | boolean', 'never', 'never'],
  number: STORED.decimal,
  boolean: ['boolean', 'number | string', TICKS],
}
const WORDS = {
  text: 'text',
  number: 'a number',
  decimal: 'a number',
  boolean: 'true or false',
  date: 'a date or a time',
}
/** A schema may contain itself. */
const MAX_DEPTH = 4
const MAX_LISTED_CHOICES = 12

export function listFieldValues(template: Template, project: Project): FieldValues[] {
  const { analysis, page } = template
  const defaults = analysis.nodes.flatMap((each) => {
    const call = findFormCall(each, template)
    const node = call?.method === 'defaults' ? call.call.arguments[0] : undefined
    return page && call && node ? ({ node, fields: page.listFields(call.action), use: 'defaults' } as const) : []
  })
  const queries = (isBuiltIn('url', template, project) ? analysis.findCalls('url') : []).flatMap(({ call }) => {
    const [name, node] = call.arguments
    const fields = findPage(readStringLiteral(name) ?? '\0', project)?.listQuery?.()
    return node && fields ? ({ node, fields, use: 'query' } as const) : []
  })
  return [...defaults, ...queries].filter(({ node }) => node.type !== 'SpreadElement')
}

export function formatShape({ members, row, value }: FieldOutline, use: FieldValues['use'], depth = 0): string {
  if (value) {
    const choices = value.choices?.map((each) => JSON.stringify(each)).join(' | ') || 'never'
    const [takes, wide, texts] =
      value.kind === 'choice'
        ? ['never', 'string | number | bigint', choices]
        : (use === 'query' ? IN_QUERY : STORED)[value.kind]
    return `{ takes: ${takes}; wide: ${wide}; texts: '' | ${texts} }`
  }
  if (depth === MAX_DEPTH) return 'unknown'
  if (members.size === 0) return row ? `{ row: ${formatShape(row, use, depth + 1)} }` : 'unknown'
  const shapes = [...members].map(([name, each]) => `${JSON.stringify(name)}: ${formatShape(each, use, depth + 1)}`)
  return `{ members: { ${shapes.join('; ')} } }`
}

/** Words the answer of `__suits`. Each message is placed at its value, as far as that is written out. */
export function describeMisfits({ node, fields }: FieldValues, answer: string): { node: AnyNode; message: string }[] {
  const paths = new Set(Array.from(answer.matchAll(/"pagewright:\/([^"]+)"/g), ([, path = '']) => path))
  return [...paths].map((path) => {
    const steps = path.split('/')
    let [place, field]: [AnyNode, FieldOutline | undefined] = [node, fields]
    for (const step of steps) {
      place = listProperties(place).find(({ name }) => name === step)?.value ?? place
      field = field?.members.get(step) ?? field?.row
    }
    const name = steps.map((step, index) => (index === 0 ? step : `[${step}]`)).join('')
    return { node: place, message: describeMisfit(name.replaceAll('[0]', '[]'), field?.value ?? field?.row?.value) }
  })
}

export function describeMisfit(name: string, value: ValueOutline | undefined): string {
  const choices = value?.choices ?? []
  const listed = choices.slice(0, MAX_LISTED_CHOICES).join(', ') + (choices.length > MAX_LISTED_CHOICES ? ', …' : '')
  const wanted = value === undefined ? 'an object' : value.kind === 'choice' ? `one of: ${listed}` : WORDS[value.kind]
  return `This value does not suit "${name}", which takes ${wanted}.`
}

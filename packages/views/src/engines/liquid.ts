import { dirname, resolve } from 'node:path'
import { OptionError } from '../errors.ts'
import type { EngineAdapter, TemplateFile } from './adapter.ts'

/** The part of a `Liquid` instance that the adapter uses. */
interface Liquid {
  readonly options: { readonly globals: object; readonly partials: string[]; readonly layouts: string[] }
  readonly filters: Readonly<Record<string, unknown>>
  readonly tags: Readonly<Record<string, unknown>>
  registerFilter(name: string, filter: never): void
  registerTag(name: string, tag: never): void
  parse(text: string, file?: string): unknown
  render(template: never, data: object, options?: object): Promise<string>
}

/** The `this` of a filter. A named argument is a pair, both here and among the values. */
interface FilterCall {
  readonly context: { readonly globals: { readonly helpers?: Record<string, unknown> } }
  readonly token: { readonly args: readonly unknown[] }
}

type TagClass = new (...args: never[]) => { render(context: FilterCall['context'], emitter: unknown): unknown }
type Load = Parameters<EngineAdapter['compile']>[1]

/** Stands for our template folders in Liquid's lists of folders. */
const OUR_FOLDERS = '<views>'

const NESTING_TAGS = ['include', 'render', 'layout']
const MAX_DEPTH = 100
/** By the globals of a render, which is the one object that all its templates share. */
const depths = new WeakMap<object, number>()

/**
 * Renders with the options, filters and tags of your Liquid instance.
 * `{{ 'partial' | helper: 'nav', title: title | raw }}` calls a Pagewright helper.
 *
 * @example
 * engines: { liquid: liquidAdapter(new Liquid({ outputEscape: 'escape' })) }
 */
export function liquidAdapter(liquid: Liquid): EngineAdapter {
  if (typeof liquid?.registerFilter !== 'function') {
    throw new OptionError('engines', "needs an instance: liquidAdapter(new Liquid({ outputEscape: 'escape' })).")
  }
  return {
    compile(root, load) {
      // An instance has one file system, so each template gets a copy of the instance.
      const { options } = liquid
      const scoped = new (liquid.constructor as new (options: object) => Liquid)({
        ...options,
        partials: [...options.partials, OUR_FOLDERS],
        layouts: [...options.layouts, OUR_FOLDERS],
        fs: createFileSystem(root, load),
        cache: true,
      })
      scoped.registerFilter('helper', callHelper as never)
      for (const [name, filter] of Object.entries(liquid.filters)) scoped.registerFilter(name, filter as never)
      for (const [name, tag] of Object.entries(liquid.tags)) {
        scoped.registerTag(name, (NESTING_TAGS.includes(name) ? limitDepth(tag as TagClass) : tag) as never)
      }

      const template = scoped.parse(root.text, root.file) as never
      return (data) => scoped.render(template, data, { globals: { helpers: data.helpers, ...options.globals } })
    },
  }
}

function createFileSystem(root: TemplateFile, load: Load): object {
  const texts = new Map<string, string>()
  function tryLoad(name: string): TemplateFile | undefined {
    try {
      return load(name, root.file)
    } catch (error) {
      if (['PW_VIEW_NOT_FOUND', 'PW_VIEW_OUTSIDE'].includes(String(Object(error).code))) return undefined
      throw error
    }
  }
  function find(dir: string, name: string): TemplateFile | undefined {
    if (dir !== OUR_FOLDERS) return tryLoad(resolve(dir, name))
    // To Liquid, only a name that starts with a dot means a file beside the template.
    return (name.startsWith('.') ? undefined : tryLoad(`/${name}`)) ?? load(name, root.file)
  }

  const exists = (file: string) => texts.has(file)
  const read = (file: string) => texts.get(file)
  return {
    resolve(dir: string, name: string): string {
      const found = find(dir, name)
      if (found) texts.set(found.file, found.text)
      return found?.file ?? ''
    },
    exists,
    existsSync: exists,
    readFile: read,
    readFileSync: read,
    dirname,
    sep: '/',
  }
}

/** Liquid awaits each include, so one that never ends would fill the heap instead of overflowing the stack. */
function limitDepth(Tag: TagClass): TagClass {
  return class extends Tag {
    override *render(context: FilterCall['context'], emitter: unknown): Generator<unknown, unknown> {
      const depth = depths.get(context.globals) ?? 0
      if (depth >= MAX_DEPTH) throw new RangeError(`Templates are nested more than ${MAX_DEPTH} deep.`)
      depths.set(context.globals, depth + 1)
      try {
        return yield super.render(context, emitter)
      } finally {
        depths.set(context.globals, depth)
      }
    }
  }
}

function callHelper(this: FilterCall, name: string, ...values: unknown[]): unknown {
  const helper = this.context.globals.helpers?.[name]
  if (typeof helper !== 'function') throw new TypeError(`There is no helper function named "${name}".`)
  const isNamed = (_: unknown, index: number) => Array.isArray(this.token.args[index])
  const named = values.filter(isNamed) as [string, unknown][]
  const args = values.filter((value, index) => !isNamed(value, index))
  return named.length > 0 ? helper(...args, Object.fromEntries(named)) : helper(...args)
}

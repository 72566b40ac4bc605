import type { EngineAdapter, TemplateFile } from './adapter.ts'

type HandlebarsTemplate = (data: object, options?: object) => string

/** The part of Handlebars that the adapter uses. */
interface Handlebars {
  readonly partials: object
  parse(text: string): object
  compile(text: string, options?: object): HandlebarsTemplate
}

/**
 * Renders with your Handlebars, its helpers and partials included. `options` go to its `compile`.
 * `{{helper "partial" "nav" title=title}}` calls a Pagewright helper.
 *
 * @example
 * engines: { hbs: handlebarsAdapter(Handlebars) }
 */
export function handlebarsAdapter(handlebars: Handlebars, options: object = {}): EngineAdapter {
  return {
    compile(root, load) {
      const compiled = new Map<string, HandlebarsTemplate>()

      function compile({ file, text }: TemplateFile): HandlebarsTemplate {
        const known = compiled.get(file)
        if (known) return known
        const template = handlebars.compile(text, options)
        const partials: Record<string, HandlebarsTemplate> = {}
        const run: HandlebarsTemplate = (data, runtime: { partials?: object } = {}) =>
          template(data, { ...runtime, partials: { ...runtime.partials, ...partials } })
        compiled.set(file, run)

        for (const name of findPartials(handlebars.parse(text))) {
          try {
            if (!Object.hasOwn(handlebars.partials, name)) partials[name] = compile(load(name, file))
          } catch (error) {
            // It may be an inline partial, or be registered later. If not, Handlebars will say so.
            if ((error as { code?: string }).code !== 'PW_VIEW_NOT_FOUND') throw error
          }
        }
        return run
      }

      const template = compile(root)
      return (data) => template(data, { helpers: { helper: createHelperCaller(data.helpers) } })
    },
  }
}

function createHelperCaller(helpers: unknown) {
  return (name: string, ...args: unknown[]) => {
    const { hash } = args.pop() as { hash: object }
    const helper = (helpers as Record<string, unknown>)[name]
    if (typeof helper !== 'function') throw new TypeError(`There is no helper function named "${name}".`)
    return Object.keys(hash).length > 0 ? helper(...args, hash) : helper(...args)
  }
}

/** The names in `{{> name}}` and `{{#> name}}`. */
function findPartials(node: unknown): string[] {
  if (typeof node !== 'object' || node === null) return []
  const { type, name } = node as { type?: string; name?: { original?: unknown } }
  const own = type?.startsWith?.('Partial') && typeof name?.original === 'string' ? [name.original] : []
  return [...own, ...Object.values(node).flatMap(findPartials)]
}

// Support for the engines other than ejs in @fastify/view's `engine` option, each with the `options` that it has there.
import { join } from 'node:path'
import { readText } from '@pagewright/templates'
import type { Frame } from '../render/runtime.ts'
import type { EngineAdapter } from './adapter.ts'
import { edgeAdapter } from './edge.ts'
import { etaAdapter } from './eta.ts'
import { nunjucksAdapter } from './nunjucks.ts'
import { pugAdapter } from './pug.ts'

/** An engine that renders string templates, and every view of the app except `.ejs` files. */
export interface AdoptedEngine extends EngineAdapter {
  readonly extension: string
  /** The file name that is used for a string template. */
  readonly stringFile: string
  /** Set if the engine itself knows where the templates are, by the name of each folder. The main one is `default`. */
  readonly folders?: Readonly<Record<string, string>>
  /** Runs a template that it compiled, or one that the app compiled and gave as a view. */
  run(template: unknown, frame: Frame): unknown
}

interface Setup {
  /** The template folders, in order of precedence. */
  readonly dirs: readonly [string, ...string[]]
  readonly cache: boolean
  readonly options: Record<string, unknown>
}

type Parts = Omit<AdoptedEngine, 'stringFile'>
type Compiled = (data: object, options?: object) => string

interface Handlebars {
  compile(text: string, options: unknown): Compiled
  registerPartial(name: string, partial: Compiled): void
}

type Environment = Parameters<typeof nunjucksAdapter>[0]
type Eta = Parameters<typeof etaAdapter>[0] & { configure(options: object): void; templatesSync?: unknown }
type Edge = Parameters<typeof edgeAdapter>[0] & { readonly loader: { readonly mounted: Record<string, string> } }

interface Liquid {
  parse(text: string, file: string): unknown
  render(template: unknown, data: object): Promise<string>
}

const copyLocals = ({ names }: Frame) => ({ ...names.locals })
const runWithLocals: Parts['run'] = (template, frame) => (template as Compiled)(copyLocals(frame))

function adoptHandlebars(handlebars: Handlebars, { dirs, cache, options }: Setup): Parts {
  const compile = (text: string) => handlebars.compile(text, options.compileOptions)
  function registerPartials(): void {
    for (const [name, path] of Object.entries<string>((options.partials ?? {}) as Record<string, string>)) {
      handlebars.registerPartial(name, compile(readText(join(dirs[0], path))))
    }
  }
  if (cache) registerPartials()

  return {
    extension: 'hbs',
    compile: ({ text }) => compile(text),
    run(template, frame) {
      if (!cache) frame.render.once(registerPartials, registerPartials)
      const runtime = options.useDataVariables ? { data: { ...frame.render.shared.values } } : undefined
      return (template as Compiled)(copyLocals(frame), runtime)
    },
  }
}

function adoptPug(pug: Parameters<typeof pugAdapter>[0], { options }: Setup): Parts {
  return {
    ...pugAdapter(pug, options),
    extension: 'pug',
    run: runWithLocals,
  }
}

async function adoptNunjucks(
  nunjucks: { configure(dirs: readonly string[], options: object): Environment },
  { dirs, options }: Setup,
): Promise<Parts> {
  const environment = nunjucks.configure(dirs, options)
  if (typeof options.onConfigure === 'function') await options.onConfigure(environment)
  const adapter = nunjucksAdapter(environment)
  return {
    extension: 'njk',
    // To Nunjucks, only a name that starts with a dot means a file beside the template.
    compile: (source, load) =>
      adapter.compile(source, (name, from) => load(/^\.\.?\//.test(name) ? name : `/${name}`, from)),
    run(template, frame) {
      if (typeof template === 'function') return template(copyLocals(frame))
      const compiled = template as ReturnType<Environment['getTemplate']>
      return new Promise((resolve, reject) => {
        compiled.render(copyLocals(frame), (error, html) => (error ? reject(error) : resolve(html)))
      })
    },
  }
}

function adoptEta(eta: Eta, { dirs, cache, options }: Setup): Parts {
  if (options.templatesSync) eta.templatesSync = options.templatesSync
  eta.configure({ views: dirs[0], cache: cache || Boolean(options.templatesSync) })
  return {
    extension: 'eta',
    compile(source, load) {
      try {
        return etaAdapter(eta, { async: Boolean(options.async) }).compile(source, load)
      } catch {
        // The template may use `await`, because @fastify/view also accepts `async` as an option of a single render.
        return etaAdapter(eta, { async: true }).compile(source, load)
      }
    },
    run: (template, frame) => (template as Compiled).call(eta, copyLocals(frame), options),
  }
}

/** As under `@fastify/view`, the instance finds partials and layouts by its own options. */
function adoptLiquid(liquid: Liquid): Parts {
  return {
    extension: 'liquid',
    compile({ file, text }) {
      const template = liquid.parse(text, file)
      return (data) => liquid.render(template, data)
    },
    run: runWithLocals,
  }
}

function adoptEdge(edge: Edge): Parts {
  return { ...edgeAdapter(edge), extension: 'edge', folders: edge.loader.mounted, run: runWithLocals }
}

/** For each engine: a method by which its module is recognised, and the function that sets it up. */
const ENGINES = new Map<string, [string, (engine: never, setup: Setup) => Parts | Promise<Parts>]>([
  ['handlebars', ['registerPartial', adoptHandlebars]],
  ['pug', ['compile', adoptPug]],
  ['nunjucks', ['configure', adoptNunjucks]],
  ['eta', ['renderAsync', adoptEta]],
  ['liquid', ['registerFilter', adoptLiquid]],
  ['edge', ['registerTemplate', adoptEdge]],
])

/** Returns undefined for an unsupported engine. */
export async function adoptEngine(name: string, engine: unknown, setup: Setup): Promise<AdoptedEngine | undefined> {
  const [method = '', adopt] = ENGINES.get(name) ?? []
  if (adopt === undefined || typeof Object(engine)[method] !== 'function') return undefined
  return { ...(await adopt(engine as never, setup)), stringFile: join(setup.dirs[0], '(string template)') }
}

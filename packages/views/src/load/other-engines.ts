import { describeThrown } from '@pagewright/core'
import { locate, normalizeName, type Resolver, readText, type Source } from '@pagewright/templates'
import type { EngineAdapter, TemplateFile } from '../engines/adapter.ts'
import type { AdoptedEngine } from '../engines/adopted.ts'
import { TemplateSyntaxError } from '../errors.ts'
import { refusePromise } from '../promises/pending.ts'
import type { Frame, Template } from '../render/runtime.ts'
import { BoundedMap } from './bounded-map.ts'

/** How many includes are cached for each template. Nunjucks and Eta can include a name that comes from data. */
const MAX_INCLUDES = 1000

/** Wraps another engine's template as a `Template`, so that it can be a page, a partial or a layout. */
export function compileWithAdapter(adapter: EngineAdapter, source: TemplateFile, resolver: Resolver): Template {
  const render = compileOrLocate(source, () => adapter.compile(source, createLoad(resolver)))
  return { ...source, run: (frame) => render({ helpers: watchHelpers(frame), ...frame.names.locals }) }
}

/** Wraps a template of the `engine` option. As in `@fastify/view`, it gets the data but no `helpers`. */
export function compileWithEngine(engine: AdoptedEngine, source: Source, resolver: Resolver): Template {
  const file = source.file ?? engine.stringFile
  const render = compileOrLocate(source, () => engine.compile({ file, text: source.text }, createLoad(resolver)))
  return { ...source, run: (frame) => engine.run(render, frame) }
}

function compileOrLocate<T>(source: Source, compile: () => T): T {
  try {
    return refusePromise(
      compile(),
      'The compile() of an engine gave',
      'Only the function that it returns can be async.',
    )
  } catch (cause) {
    const isOurs = cause instanceof Error && 'code' in cause && String(cause.code).startsWith('PW_VIEW_')
    // No line is added, because the engine's own message includes it.
    throw locate(isOurs ? cause : new TemplateSyntaxError(describeThrown(cause), { cause }), source)
  }
}

function createLoad(resolver: Resolver): (name: string, from: string) => TemplateFile {
  const loaded = new BoundedMap<string, TemplateFile>(MAX_INCLUDES)
  return (name, from) => {
    const key = `${from}\0${normalizeName('include', name)}`
    let found = loaded.get(key)
    if (found === undefined) {
      const file = resolver.resolve('include', name, from)
      found = { file, text: readText(file) }
      loaded.set(key, found)
    }
    return found
  }
}

/**
 * Returns the helpers for another engine, and watches the promises that they return. Most engines print a promise as
 * text without handling it, so its rejection would end the process.
 */
function watchHelpers({ names, render }: Frame): object {
  const calls: ProxyHandler<() => unknown> = { apply: (...call) => render.watch(Reflect.apply(...call)) }
  return new Proxy(names.self(undefined, 'call') as Record<string, unknown>, {
    get(helpers, name: string) {
      const helper = helpers[name]
      const isOwnHelper = typeof helper === 'function' && render.settings.helpers.get(name)?.isCustom
      return isOwnHelper ? new Proxy(helper as () => unknown, calls) : helper
    },
  })
}

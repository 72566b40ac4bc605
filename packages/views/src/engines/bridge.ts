import { TemplateSyntaxError } from '../errors.ts'
import { locate } from '../location.ts'
import type { Template } from '../render/template.ts'
import { plainName } from '../resolve/name.ts'
import { readText } from '../resolve/read.ts'
import type { Resolver } from '../resolve/resolver.ts'
import type { EngineAdapter, TemplateFile } from './adapter.ts'

/** Makes another engine's template one of ours, so that it can be a page, a partial or a layout. */
export function compileWithAdapter(adapter: EngineAdapter, source: TemplateFile, resolver: Resolver): Template {
  const loaded = new Map<string, TemplateFile>()
  const load = (name: string, from: string): TemplateFile => {
    const key = `${from}\0${plainName('include', name)}`
    let found = loaded.get(key)
    if (found === undefined) {
      const file = resolver.resolve('include', name, from)
      found = { file, text: readText(file) }
      loaded.set(key, found)
    }
    return found
  }

  try {
    const render = adapter.compile(source, load)
    return { ...source, run: ({ names }) => render({ helpers: names.self(undefined), ...names.locals }) }
  } catch (cause) {
    const error = cause as Error & { code?: string }
    // The engine's own message has the line.
    throw locate(error.code?.startsWith('PW_VIEW_') ? error : new TemplateSyntaxError(error.message, { cause }), source)
  }
}

import { TemplateSyntaxError } from '../errors.ts'
import { locate } from '../location.ts'
import type { Template } from '../render/template.ts'
import { readText } from '../resolve/read.ts'
import type { Resolver } from '../resolve/resolver.ts'
import type { EngineAdapter, TemplateFile } from './adapter.ts'

/** Makes another engine's template one of ours, so that it can be a page, a partial or a layout. */
export function compileWithAdapter(adapter: EngineAdapter, source: TemplateFile, resolver: Resolver): Template {
  const load = (name: string, from: string): TemplateFile => {
    const file = resolver.resolve('include', name, from)
    return { file, text: readText(file) }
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

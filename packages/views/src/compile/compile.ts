import { TemplateSyntaxError } from '../errors.ts'
import { locate, type Source } from '../location.ts'
import type { Template } from '../render/template.ts'
import type { EjsOptions } from './ejs-options.ts'
import { generate } from './generate.ts'
import { rewrite } from './rewrite.ts'

/** Compiles EJS to a function that looks up its names without `with`. */
export function compileEjs(source: Source, options: EjsOptions): Template {
  const code = rewrite(generate(source, options), options)
  try {
    return { ...source, run: new Function(`return ${code}`)() }
  } catch (cause) {
    // The parser knows syntax that is newer than some of the Node versions that run it.
    throw locate(new TemplateSyntaxError((cause as Error).message, { cause }), source)
  }
}

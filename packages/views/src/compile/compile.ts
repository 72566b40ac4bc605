import { TemplateSyntaxError } from '../errors.ts'
import { generate } from '../parse/generate.ts'
import type { RenderSettings } from '../render/render-settings.ts'
import type { Template } from '../render/template.ts'
import { locate, type Source } from '../source/location.ts'
import { createImports } from './prelude.ts'
import { rewrite } from './rewrite.ts'

/** Compiles EJS to a function that looks up its names without `with`. */
export function compileEjs(source: Source, settings: RenderSettings): Template {
  const { code, ...facts } = rewrite(generate(source, settings.ejs), settings)
  const imports = createImports(settings)
  const { context } = settings.ejs
  try {
    const run = new Function(...Object.keys(imports), code)(...Object.values(imports))
    return { file: source.file, text: source.text, ...facts, run: context === undefined ? run : run.bind(context) }
  } catch (cause) {
    // acorn accepts syntax that older Node versions do not, so this can still be a syntax error.
    throw locate(new TemplateSyntaxError((cause as Error).message, { cause }), source)
  }
}

import { TemplateSyntaxError } from '../errors.ts'
import { locate, type Source } from '../location.ts'
import { freeNameOf, MISSING } from '../render/free-name.ts'
import { IncludeSite } from '../render/include-site.ts'
import type { Template } from '../render/template.ts'
import type { Settings } from '../settings.ts'
import { generate } from './generate.ts'
import { rewrite } from './rewrite.ts'

/** Compiles EJS to a function that looks up its names without `with`. */
export function compileEjs(source: Source, settings: Settings): Template {
  const code = rewrite(generate(source, settings.ejs), settings.ejs)
  const { context } = settings.ejs
  try {
    const link = new Function('__freeName', '__MISSING', '__IncludeSite', code)
    const run = link(freeNameOf.bind(undefined, settings), MISSING, IncludeSite)
    return { file: source.file, text: source.text, run: context === undefined ? run : run.bind(context) }
  } catch (cause) {
    // The parser knows syntax that is newer than some of the Node versions that run it.
    throw locate(new TemplateSyntaxError((cause as Error).message, { cause }), source)
  }
}

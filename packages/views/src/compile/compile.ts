import { existsSync } from 'node:fs'
import { type BuiltTemplate, findBuild, type TemplateCode } from '@pagewright/core'
import { describeSyntax, locate, readText, type Source } from '@pagewright/templates'
import { generate } from '@pagewright/templates/parse'
import { TemplateSyntaxError } from '../errors.ts'
import type { RenderSettings, Template } from '../render/runtime.ts'
import { createImports } from './prelude.ts'
import { rewrite } from './rewrite.ts'

/** Turns EJS into the code of a function that looks up its names without `with`. */
export function generateCode(source: Source, settings: RenderSettings): TemplateCode {
  const parameters = Object.keys(createImports(settings))
  return { ...rewrite(generate(source, settings.ejs), settings), parameters, syntax: describeSyntax(settings.ejs) }
}

export function compileEjs(source: Source, settings: RenderSettings): Template {
  const { code, parameters, ...facts } = generateCode(source, settings)
  try {
    const create = new Function(...parameters, code) as BuiltTemplate['create']
    return { file: source.file, text: source.text, ...instantiate({ ...facts, create }, settings) }
  } catch (cause) {
    // acorn accepts syntax that older Node versions do not, so this can still be a syntax error.
    throw locate(new TemplateSyntaxError((cause as Error).message, { cause }), source)
  }
}

/** Returns the template that `pagewright build` has compiled from a file, if it did so with the same options. */
export function findBuiltTemplate(file: string, settings: RenderSettings): Template | undefined {
  const built = findBuild()?.findTemplate(file)
  if (built === undefined || built.syntax !== describeSyntax(settings.ejs)) return undefined
  return {
    file,
    // Only the excerpt of an error needs it.
    get text() {
      return findBuild()?.readFile?.(file) || existsSync(file) ? readText(file) : ''
    },
    ...instantiate(built, settings),
  }
}

function instantiate({ create, layout, writesBytes }: BuiltTemplate, settings: RenderSettings) {
  const run = create(...Object.values(createImports(settings))) as Template['run']
  const { context } = settings.ejs
  return { layout, writesBytes, run: context === undefined ? run : run.bind(context) }
}

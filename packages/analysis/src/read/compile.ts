// Turns the error of a template that does not compile into a problem.
import type { ViewsDescription, ViewsInspection } from '@pagewright/core'
import { describeError } from '@pagewright/core/tools'
import { type EjsOptions, getDelimiters, readText } from '@pagewright/templates'
import { checkSyntax } from '@pagewright/templates/parse'
import { isOfOtherEngine } from '../hosts/media.ts'
import { modernize } from '../hosts/old-syntax.ts'
import { type HostViews, isHostViews } from '../hosts/views.ts'
import { type Problem, type SourceFile, toOffset } from '../problem.ts'

export function getEjsOptions(views: ViewsDescription): EjsOptions {
  return views.options.options
}

/** Returns the text of a template of any engine, or adds a problem if the running app cannot compile it. */
export function readAndCompile(
  views: ViewsInspection | HostViews,
  file: string,
  problems: Problem[],
): string | undefined {
  let text = ''
  try {
    text = readText(file)
    if (isHostViews(views)) checkText({ file, text }, views)
    else views.compile(file)
    return text
  } catch (error) {
    if (!isExcused(text, views)) problems.push(toProblem(error, { file, text }, views))
    return undefined
  }
}

/** Does the same for the text of an EJS template, which need not be saved, and without a running app. */
export function findCompileProblem(source: SourceFile, views: ViewsDescription): Problem | undefined {
  try {
    checkText(source, views)
    return undefined
  } catch (error) {
    return isExcused(source.text, views) ? undefined : toProblem(error, source, views)
  }
}

/** A host may have an older ejs, so the syntax of those versions is left to `findHostLinks`. */
function checkText({ file, text }: SourceFile, views: ViewsDescription): void {
  const options = getEjsOptions(views)
  checkSyntax({ file, text: isHostViews(views) ? modernize(text, options) : text }, options)
}

const isExcused = (text: string, views: ViewsDescription) => isHostViews(views) && isOfOtherEngine(text)

function toProblem(error: unknown, { file, text }: SourceFile, views: ViewsDescription): Problem {
  const { line = 1, excerpt = '' } = error as { line?: number; excerpt?: string }
  const message = describeError(error)
    .replace(file, '')
    .replace(/^(:\d+)?: /, '')
    .replace(excerpt, '')
    .trim()
  const { open, middle } = getDelimiters(getEjsOptions(views))
  const start = toOffset(text, line, 1)
  const tag =
    text
      .slice(start)
      .split('\n')[0]
      ?.indexOf(open + middle) ?? 0
  return { file, text, offset: start + Math.max(tag, 0), message }
}

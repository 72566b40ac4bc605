// Follows the includes of a host's template. Only `include` is known to be that of ejs.
import { isAbsolute } from 'node:path'
import { formatPath } from '@pagewright/core/tools'
import type { TemplateTag } from '@pagewright/templates/parse'
import type { CallExpression } from 'acorn'
import { mayBeBuilt } from '../hosts/host.ts'
import { isOfOtherEngine } from '../hosts/media.ts'
import { type OldTag, readOldTag } from '../hosts/old-syntax.ts'
import type { HostViews } from '../hosts/views.ts'
import type { Problem, SourceFile } from '../problem.ts'
import type { Analysis } from './analysis.ts'
import type { Html } from './html.ts'
import type { Script } from './script.ts'
import { readStringLiteral } from './syntax.ts'

type Source = SourceFile & Script & { readonly analysis: Analysis; readonly html: Html | undefined }

/** `tags` are as they were written, with the syntax of older versions of ejs. */
export function findHostLinks(source: Source, views: HostViews, tags: readonly TemplateTag[], problems: Problem[]) {
  const { file: from, text, code, analysis } = source
  const toOffset = (position: number) => code.findOrigin(position)?.offset ?? 0
  const oldTags = tags.flatMap((tag) => readOldTag(tag) ?? [])
  for (const old of oldTags) {
    const problem = describeOldTag(old, views.host.ejsVersion)
    if (problem) problems.push({ file: from, text, offset: old.offset, ...problem })
  }

  const links: { helper: string; call: CallExpression; file: string }[] = []
  let hasUnknownParts = false
  for (const { helper, call } of analysis.findCalls('include', 'partial', 'layout')) {
    const [first] = call.arguments
    const name = readStringLiteral(first) ?? oldTags.find(({ offset }) => offset === toOffset(call.start))?.included
    const file = name ? views.finder.find(helper, name, from) : undefined
    if (file) links.push({ helper, call, file })
    else hasUnknownParts ||= helper !== 'layout'
    const problem = name && !file ? describeMissing(helper, name, source, views) : undefined
    if (problem) problems.push({ file: from, text, offset: toOffset((first ?? call).start), ...problem })
  }
  return { links, hasUnknownParts }
}

type Finding = Pick<Problem, 'message' | 'isWarning'>

/** It is an error if the project's ejs is known to refuse it, and nothing if that is known to take it. */
function describeOldTag({ included }: OldTag, version: number | undefined): Finding | undefined {
  const last = included === undefined ? 1 : 2
  if (version !== undefined && version <= last) return undefined
  const message =
    included === undefined
      ? 'Filters work only up to ejs 1. For a later version, call a function.'
      : `This include works only up to ejs 2. For a later version, write <%- include('${included}') %>.`
  return { message, isWarning: version === undefined }
}

function describeMissing(
  helper: string,
  name: string,
  { file, text, html }: Source,
  views: HostViews,
): Finding | undefined {
  if (views.hasIncluder || isOfOtherEngine(text) || (helper !== 'include' && !views.host.hasMate)) return undefined
  // A generator may take its includes from another package.
  if (views.host.isGenerator || (isAbsolute(name) && !html)) return undefined
  if (mayBeBuilt(name, views.host)) return undefined
  const other = views.finder.findElsewhere(helper, name, file)
  if (other === undefined) return { message: `There is no template named ${JSON.stringify(name)}.` }
  if (formatPath(other).includes(name.replace(/^[./]+/, '')) || helper !== 'include') return undefined
  const message = `The file is named ${formatPath(other)}, so this works only where case does not count, as on Windows.`
  return { message, isWarning: true }
}

// Runs the rules, for the command and for the language server.
import type { Problem } from '../problem.ts'
import { findCallers } from '../read/callers.ts'
import type { Project } from '../read/project.ts'
import type { Template } from '../read/templates.ts'
import type { TypeResults } from '../types/diagnostics.ts'
import { checkBlocks } from './blocks.ts'
import { checkCacheKeys } from './cache-keys.ts'
import { checkChoiceOrder, checkChoiceOrderInCode } from './choice-order.ts'
import { checkBodies } from './components/body.ts'
import { checkCallbacks, checkUnprintedSnippets } from './components/callbacks.ts'
import { checkSections } from './components/sections.ts'
import { checkSlots } from './components/slots.ts'
import { checkElements } from './elements/elements.ts'
import { checkEscaping } from './escaping.ts'
import { checkFailKeys, checkFields } from './fields.ts'
import { checkFilters } from './filters.ts'
import { checkFragment } from './fragments.ts'
import { checkGuardNames } from './guards.ts'
import { checkIds } from './ids.ts'
import { checkAssets } from './links/assets.ts'
import { checkActionNames, checkLinks } from './links/links.ts'
import { checkPageNames, checkPageNamesInCode } from './links/page-names.ts'
import { checkOwnQuery } from './links/query.ts'
import { checkRedirects } from './links/redirects.ts'
import { Routes } from './links/routes.ts'
import { checkMessages, checkMessagesInCode, compareCatalogs } from './messages.ts'
import { isSilenced } from './silenced.ts'
import { checkUnprintedIncludes } from './unprinted-includes.ts'
import { checkUnreachableCode } from './unreachable-code.ts'
import { checkWholeForms } from './whole-forms.ts'

/** The rules that need nothing but the templates, the scripts and their types. */
export function checkMarkup(templates: readonly Template[], project: Project, types: TypeResults): Problem[] {
  const files = new Set(templates.map(({ file }) => file))
  const ours = templates.filter(({ host }) => !host)
  const problems = [
    ...checkElements(project.templates).filter(({ file }) => files.has(file)),
    ...templates
      .filter(({ host }) => host)
      .flatMap((each) => [...checkEscaping(each, types), ...checkIds(each), ...checkUnprintedIncludes(each, project)]),
    ...checkSections(ours, project),
    ...ours.flatMap((each) => [
      ...checkBlocks(each, project),
      ...checkSlots(each, project),
      ...checkBodies(each, project),
      ...checkCallbacks(each, project),
      ...checkUnprintedSnippets(each, project),
      ...checkEscaping(each, types),
      ...checkIds(each),
      ...checkChoiceOrder(each, project),
      ...checkCacheKeys(each, project),
    ]),
  ]
  return problems.filter((problem) => !isSilenced(problem))
}

/** The rules that compare templates with the app's routes, forms and messages. */
export function checkReferences(templates: readonly Template[], project: Project): Problem[] {
  const routes = new Routes(project.app)
  const hosted = project.app.rewritesUrls ? [] : templates.filter(({ host }) => host)
  const problems = templates
    .filter(({ host }) => !host)
    .flatMap((template) => [
      ...checkFields(template),
      ...checkFilters(template, project),
      ...checkOwnQuery(template, project),
      ...checkWholeForms(template, project),
      ...checkFragment(template, project),
      ...checkMessages(template, project),
      ...(project.app.rewritesUrls ? [] : checkLinks(template, routes)),
      ...checkActionNames(template, project, routes),
      ...checkPageNames(template, project),
      ...checkAssets(template, project, routes),
    ])
  problems.push(...hosted.flatMap((template) => checkLinks(template, routes)))
  return problems.filter((problem) => !isSilenced(problem))
}

/** The rules for the app's scripts and catalogues. */
export function checkCode(project: Project): Problem[] {
  const { sites, catalogs } = project.app
  const pages = new Map(sites.flatMap((site) => site.pages).map((page) => [page.code, page]))
  const routes = new Routes(project.app)
  const inFiles = project.code.flatMap((code) => {
    const page = pages.get(code.file)
    return [
      ...checkChoiceOrderInCode(code, project),
      ...checkMessagesInCode(code, catalogs),
      ...checkPageNamesInCode(code, project, page !== undefined),
      ...(project.app.rewritesUrls ? [] : checkRedirects(code, routes)),
      ...(page ? checkFailKeys(code, page) : []),
    ]
  })
  const inCallers = findCallers(project).flatMap(({ code: { file, text }, call, name, file: template }) => {
    const message = `There is no template named "${name}".`
    return template ? [] : { file, text, offset: call.arguments[0]?.start ?? 0, message, isWarning: true }
  })
  const problems = [
    ...inFiles,
    ...inCallers,
    ...checkUnreachableCode(sites),
    ...checkGuardNames(sites),
    ...catalogs.flatMap(compareCatalogs),
  ]
  return problems.filter((problem) => !isSilenced(problem))
}

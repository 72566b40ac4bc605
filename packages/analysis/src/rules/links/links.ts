// Checks the URLs in a template's attributes. Only those that start with a slash are known to be on this site.
import { posix } from 'node:path'
import type { PageInspection } from '@pagewright/core'
import type { Problem } from '../../problem.ts'
import { findFormCall } from '../../read/forms.ts'
import { type Attribute, findAttribute, type HtmlTag, prints, readLiteral } from '../../read/html.ts'
import { findPage } from '../../read/pages.ts'
import type { Project } from '../../read/project.ts'
import { readStringLiteral, splitConcatenation } from '../../read/syntax.ts'
import { createWarning, type Template } from '../../read/templates.ts'
import { describeMisspeltKey } from './query.ts'
import { PRINTED, type Routes } from './routes.ts'

const HTMX = /^(?:data-)?hx-(get|post|put|patch|delete)$/
/** Socket.IO serves its client from the HTTP server, where it has no route. */
const SOCKET_IO = '/socket.io/'
const SENDS_FORM = /\bfetch\(|\$\.(ajax|post)\(|\baxios\b|\.action\s*=/
/**
 * As in `/<%= org %>/invoices`. What is printed at the start may be any path, unless the app has pages below a `[name]`.
 * An end that is printed, or has a dot, may be a file.
 */
const BELOW_PRINTED = /^\/\0\/(.*\/)?[^/.\0]+\/?$/
const LINKS = ['href', 'src', 'poster']

export function checkLinks(template: Template, routes: Routes): Problem[] {
  const { file, text, html, analysis } = template
  const inAttributes = listWithForms(html?.tags ?? []).flatMap(({ element, form }) =>
    element.attributes.flatMap((attribute) => {
      const method = findMethod(attribute, form)
      const url = method === undefined ? undefined : readUrl(attribute, template)
      if (!url || mayBeUpload(url, attribute, routes) || mayBeReplaced(attribute, text)) return []
      const message = describeDeadLink(url, method as string, routes) ?? describeMisspeltQuery(url, routes)
      return message ? { file, text, offset: attribute.offset, message, isWarning: true } : []
    }),
  )
  const leaveButtons = analysis.nodes
    .flatMap((node) => findFormCall(node, template) ?? [])
    .filter(({ method }) => method === 'leave')
  const inCalls = [...analysis.findCalls('headLink', 'headScript'), ...leaveButtons].flatMap(({ call }) => {
    const [first] = call.arguments
    const message = describeDeadLink(readStringLiteral(first) ?? '', 'GET', routes)
    return first && message ? createWarning(template, first.start, message) : []
  })
  return [...inAttributes, ...inCalls]
}

/** Checks the value of `_action` or `_refresh` against the actions of the page that its form posts to. */
export function checkActionNames(template: Template, project: Project, routes: Routes): Problem[] {
  const { file, text, html, page } = template
  function findTarget(element: HtmlTag, form: HtmlTag | undefined): PageInspection | undefined {
    const target = [element, form]
      .flatMap((each) => each?.attributes ?? [])
      .find(({ name }) => /^((form)?action|(data-)?hx-post)$/.test(name))
    if (target === undefined || /^($|[?#])/.test(readLiteral(target) ?? '/')) return form && page
    const call = template.prints.find(({ tag }) => target.value[0] === tag)?.expression
    if (call?.type === 'CallExpression' && template.analysis.isFree(call.callee, 'url'))
      return findPage(readStringLiteral(call.arguments[0]) ?? PRINTED, project)
    const path = toPath(readUrl(target, template) ?? '', routes)
    const pages = path === undefined ? [] : routes.find(path).flatMap((route) => route.page ?? [])
    return pages.length === 1 ? pages[0] : undefined
  }

  return listWithForms(html?.tags ?? []).flatMap(({ element, form }) => {
    const namesAction = /^_(action|refresh)$/.test(readLiteral(findAttribute(element, 'name')) ?? '')
    const attribute = namesAction ? findAttribute(element, 'value') : undefined
    const name = readLiteral(attribute)
    const actions = name && !findAttribute(element, 'form') ? findTarget(element, form)?.route?.actions : undefined
    if (!attribute || !name || !actions?.length || actions.includes(name)) return []
    const message = `The page has no action "${name}". Its actions are: ${actions.join(', ')}.`
    return { file, text, offset: attribute.offset, message, isWarning: true }
  })
}

/** An app may create the folder of its uploads when it gets the first one. */
function mayBeUpload(url: string, { name }: Attribute, routes: Routes): boolean {
  const path = toPath(url, routes)
  if (
    !path?.includes(PRINTED) ||
    BELOW_PRINTED.test(path) ||
    !LINKS.includes(name) ||
    !routes.isUnderStaticPrefix(path)
  )
    return false
  return name !== 'href' || /^(\/[^/]+)?\/uploads?\//i.test(path)
}

/** A script may set a form's target before it is used, or send the form itself. */
function mayBeReplaced({ name, element }: Attribute, text: string): boolean {
  if (name === 'formaction') return /\.formAction\s*=/.test(text)
  if (name !== 'action' || !SENDS_FORM.test(text)) return false
  const id = readLiteral(findAttribute(element, 'id'))
  const isSelected = id !== undefined && [`#${id}`, `('${id}')`, `("${id}")`].some((each) => text.includes(each))
  return isSelected || findAttribute(element, 'onsubmit') !== undefined
}

/** Pairs each start tag with the form that it is in, or that it is. */
function listWithForms(tags: readonly HtmlTag[]): { element: HtmlTag; form: HtmlTag | undefined }[] {
  let form: HtmlTag | undefined
  return tags.flatMap((element) => {
    if (element.name === 'form') form = element.isEnd ? undefined : element
    return element.isEnd ? [] : { element, form }
  })
}

/** Returns `undefined` for an attribute that is no link, and an empty string if its method is not known. */
function findMethod({ name, element }: Attribute, form: HtmlTag | undefined): string | undefined {
  if (name === 'action' ? element !== form : name !== 'formaction') {
    // Turbo and its kin send such a link with another method.
    const isScripted = element.attributes.some((each) => /^data-.*method$/.test(each.name))
    if (LINKS.includes(name) && element.name !== 'base') return isScripted ? '' : 'GET'
    return HTMX.exec(name)?.[1]?.toUpperCase()
  }
  const method = findAttribute(element, 'formmethod') ?? (form && findAttribute(form, 'method'))
  // Without a method, the form may be sent by a script, or get its attributes from a helper.
  return /^(get|post)$/i.exec(readLiteral(method) ?? '')?.[0].toUpperCase() ?? ''
}

/** Returns the value with `PRINTED` for each value in it, or `undefined` if it has branches. */
function readUrl({ value }: Attribute, template: Template): string | undefined {
  let url = ''
  for (const part of value) {
    if (typeof part !== 'string' && !prints(part)) return /[?#]/.test(url) ? url : undefined
    const expression = template.prints.find(({ tag }) => tag === part)?.expression
    const parts = expression ? splitConcatenation(expression) : [part]
    url += parts.map((each) => (typeof each === 'string' ? each : PRINTED)).join('')
  }
  return url.trim()
}

function toPath(url: string, routes: Routes): string | undefined {
  // `{{ id }}` and `${id}` are filled in by a script in the browser.
  const path = url
    .replace(/\{\{.*?\}\}|\$\{.*?\}/g, PRINTED)
    .replace(/[?#].*/s, '')
    .replaceAll('&amp;', '&')
  if (!/^\/(?![/\\\0])/.test(path) && !(BELOW_PRINTED.test(path) && routes.hasLeadingParam)) return undefined
  try {
    return posix.normalize(decodeURIComponent(path))
  } catch {
    return path
  }
}

function describeMisspeltQuery(url: string, routes: Routes): string | undefined {
  const query = /^[^#?]*\?([^#]*)/.exec(url)?.[1]
  const path = query && toPath(url, routes)
  const found = path ? routes.find(path) : []
  for (const key of new URLSearchParams(query?.replaceAll('&amp;', '&')).keys()) {
    const messages = key.includes(PRINTED) ? [] : found.map(({ page }) => page && describeMisspeltKey(key, page))
    if (messages[0] && messages.every(Boolean)) return messages[0]
  }
  return undefined
}

export function describeDeadLink(url: string, method: string, routes: Routes): string | undefined {
  const path = toPath(url, routes)
  if (path === undefined || path.startsWith(SOCKET_IO)) return undefined
  if ((method === 'GET' || method === '') && !BELOW_PRINTED.test(path) && routes.hasFile(path)) return undefined
  const found = routes.find(path)
  const shown = path.replaceAll(PRINTED, '…')
  if (found.length === 0) return `No page, route or public file has the URL ${shown}.`
  const isOverridden = url.includes('_method=')
  const isTaken = method === '' || isOverridden || found.some(({ methods }) => methods.includes(method))
  return isTaken ? undefined : `${shown} does not take ${method}.`
}

// `form.live()`. Pages serves the script, and answers its checks.
import { hash as digest } from 'node:crypto'
import { findFormLocale, findRequestDrafts, findVisitor, getLanguage, guessUser } from '@pagewright/core'
import { needsVisitorLocale } from '../fields/localize.ts'
import { formatSeen } from '../record/edit.ts'
import { formatAttributes } from './attributes.ts'
import { hasConditions } from './conditions.ts'
import { hasFile, toIdPart } from './control.ts'
import { LateMarkup } from './late-markup.ts'
import { findLiveWords } from './live-words.ts'
import type { LiveUrls } from './options.ts'
import { listPasswords } from './passwords.ts'
import type { FormState } from './state.ts'

/**
 * The settings are in an element of their own, because htmx and Turbo copy or drop the scripts that they insert. The
 * script's `Settings` says what each means.
 */
export function writeLive(state: FormState, urls: LiveUrls, ownNonce: string | undefined): LateMarkup {
  const { id } = state.open()
  const visitor = findVisitor(state.request)
  const { user, login } = describeLogin(state.request, visitor)
  const settings = formatAttributes({
    'data-pagewright-live': urls.page,
    'data-form': id,
    // With an id, the element stays the same one when the form is refreshed.
    id: toIdPart(`${id}-_live`),
    'data-login': login,
    'data-user': user,
    'data-since': visitor.loggedInAt,
    'data-lapsed': visitor.lapsedLogin,
    ...(urls.place === undefined ? undefined : describeAction(state, urls.place)),
  })
  const write = (nonce: string | undefined) =>
    `<template ${settings}></template><script ${formatAttributes({ type: 'module', src: urls.script, nonce })}></script>`
  return new LateMarkup(
    () => write(ownNonce),
    (printer) => write(ownNonce ?? printer.scriptNonce),
  )
}

const hash = (text: string) => digest('sha256', text, 'base64url').slice(0, 16)

/** Typed text belongs to one login. Where another plugin keeps the user, all their logins count as one. */
export function describeLogin(
  request: object | undefined,
  visitor = findVisitor(request),
): { user: string | undefined; login: string | undefined } {
  const { user: own, login } = visitor
  const id = own ?? (findRequestDrafts(request)?.user || (request && guessUser(request)))
  const user = id && hash(id)
  return { user, login: user && (login ?? '') + user }
}

function describeAction(state: FormState, url: string) {
  const { name, key, request, plainRoot, values, records } = state
  const locale = findFormLocale(request)
  const words = findLiveWords(locale)
  return {
    'data-action': name,
    // The URL may hold a secret, such as the token of an invitation, which must not be written into storage.
    'data-place': hash(JSON.stringify([dropLanguage(url, locale), name, key])),
    'data-posted': values.submission && (state.submission ? 'post' : 'draft'),
    // A form with a record has `_seen`, with which a save can merge. This only tells that there is something to warn of.
    'data-base': !records && state.defaults ? hash(formatSeen(state.root, state.defaults)) : undefined,
    'data-conditions': hasConditions(plainRoot),
    'data-passwords': listPasswords(plainRoot).join(' ') || undefined,
    'data-locale': needsVisitorLocale(plainRoot) && locale,
    'data-failed': words.failed,
    'data-restored': words.restored,
    'data-unrestored': words.unrestored,
    'data-outdated': words.outdated,
    'data-files': hasFile(plainRoot) && words.files,
    'data-discard': words.discard,
  }
}

/** The rest of a query may say which record is edited. So may `locale=de`, unless it is the language of the page. */
function dropLanguage(url: string, locale: string | undefined): string {
  const [path, query] = url.split(/\?(.*)/s)
  const isLanguage = ([name, value]: [string, string]) =>
    /^(lang|language|lng|locale|hl)$/.test(name) && locale !== undefined && getLanguage(value) === getLanguage(locale)
  return `${path}?${new URLSearchParams([...new URLSearchParams(query)].filter((entry) => !isLanguage(entry)))}`
}

// `form.live()`. Pages serves the script, and answers its checks.
import { formatAttributes } from './attributes.ts'
import { LateMarkup } from './late-markup.ts'
import type { FormPage } from './page.ts'

export interface LiveUrls {
  readonly script: string
  /** The page that has the action. Checks go only there, because any other route would take them for real posts. */
  readonly page: string
}

/** The settings are in an element of their own, because htmx and Turbo copy or drop the scripts that they insert. */
export function writeLive(form: FormPage, { script, page }: LiveUrls, ownNonce: string | undefined): LateMarkup {
  const settings = formatAttributes({ 'data-pagewright-live': page, 'data-form': form.name })
  const write = (nonce: string | undefined) =>
    `<template ${settings}></template><script ${formatAttributes({ type: 'module', src: script, nonce })}></script>`
  return new LateMarkup(
    () => write(ownNonce),
    (printer) => write(ownNonce ?? printer.scriptNonce),
  )
}

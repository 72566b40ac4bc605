/** What `form.live()` writes into the data attributes of its `<template>`. An attribute that is a flag is `''` if set. */
export interface Settings {
  /** The URL of the page that has the action. */
  readonly pagewrightLive: string
  /** The name of the action. */
  readonly action: string
  /** Starts the ids of the form's controls and messages. It differs for each copy of the form. */
  readonly form: string
  /** Names this form of this page, in whatever language. */
  readonly place: string
  /** Names the login, and ends with `user`. */
  readonly login?: string
  readonly user?: string
  /** The time of the login. */
  readonly since?: string
  /** The start of the previous `login`, if that ended without a logout. */
  readonly lapsed?: string
  /** Set if the form shows one of these, and not what is stored. */
  readonly posted?: 'post' | 'draft'
  /** A hash of what `form.defaults()` was given. */
  readonly base?: string
  /** The schema has a field with `when()`. */
  readonly conditions?: string
  /** The last parts of the names of the schema's passwords, separated by spaces. */
  readonly passwords?: string
  /** Set if the form has numbers that are written as the visitor's locale writes them. */
  readonly locale?: string
  readonly failed: string
  readonly restored: string
  readonly unrestored: string
  readonly outdated: string
  /** Set if the schema has a file. */
  readonly files?: string
  readonly discard: string
}

export function listTemplates(root: ParentNode = document): HTMLElement[] {
  return [...root.querySelectorAll<HTMLElement>('template[data-pagewright-live]')]
}

/** The settings are inside their form, or directly after it. */
export function findForm(template: Element): Element | null {
  return template.closest('form') ?? template.previousElementSibling
}

export function findTemplate(form: EventTarget | null | undefined): HTMLElement | undefined {
  return listTemplates().find((each) => findForm(each) === form)
}

export function readSettings(template: HTMLElement): Settings {
  return template.dataset as unknown as Settings
}

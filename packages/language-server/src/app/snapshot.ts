// What is known of an app, as data that can be sent between processes. restore.ts turns it back.

import type {
  FieldOutline,
  I18nInspection,
  MessageInspection,
  PageInspection,
  PagesInspection,
  ViewsDescription,
  ViewsInspection,
} from '@pagewright/core'
import type { AppDescription } from '@pagewright/core/tools'
import { findCodeBehind } from './code-behind.ts'
import { copyOutline } from './fields.ts'

type DataOf<T> = { readonly [Key in keyof T as T[Key] extends (...args: never[]) => unknown ? never : Key]: T[Key] }

export interface Snapshot extends Omit<AppDescription, 'views' | 'sites' | 'catalogs'> {
  readonly views: readonly ViewsSnapshot[]
  readonly sites: readonly SiteSnapshot[]
  readonly catalogs: readonly CatalogSnapshot[]
}

/** Its `extensions` are only those of EJS. */
export type ViewsSnapshot = DataOf<ViewsDescription>

export interface SiteSnapshot extends Omit<DataOf<PagesInspection>, 'pages'> {
  readonly pages: readonly PageSnapshot[]
}

export interface PageSnapshot extends DataOf<Omit<PageInspection, 'listQuery'>> {
  readonly layoutCode: readonly string[]
  /** By action. */
  readonly fields: ReadonlyMap<string, FieldOutline>
  readonly query?: FieldOutline | undefined
}

export interface CatalogSnapshot extends DataOf<I18nInspection> {
  /** By locale, and then by key. */
  readonly messages: ReadonlyMap<string, ReadonlyMap<string, MessageInspection>>
}

export function takeSnapshot(app: AppDescription<ViewsInspection>): Snapshot {
  return {
    ...app,
    views: app.views.map((views) => ({
      ...pickData(views),
      extensions: views.extensions.filter((extension) => views.isEjs(`template.${extension}`)),
      defaultContext: Object.fromEntries(
        Object.entries(views.defaultContext ?? {}).map(([name, value]) => [name, toSample(value)]),
      ),
    })),
    sites: app.sites.map((site) => ({ ...pickData(site), pages: site.pages.map(snapshotPage) })),
    catalogs: app.catalogs.map(snapshotCatalog),
  }
}

function snapshotPage(page: PageInspection): PageSnapshot {
  const fields = new Map(page.route?.actions.map((action) => [action, copyOutline(page.listFields(action))]))
  const query = page.listQuery?.()
  const known = { ...pickData(page), fields, query: query && copyOutline(query) }
  try {
    return { ...known, layoutCode: page.listLayoutCode() }
  } catch {
    // A template does not compile, as is usual while it is being written.
    return { ...known, layoutCode: page.layouts.flatMap((file) => findCodeBehind(file) ?? []) }
  }
}

function snapshotCatalog(catalog: I18nInspection): CatalogSnapshot {
  function copyMessage(locale: string, key: string): MessageInspection {
    const message = catalog.findMessage(locale, key) as MessageInspection
    return { locale: message.locale, file: message.file, offset: message.offset, argumentNames: message.argumentNames }
  }
  const listMessages = (locale: string) =>
    new Map(catalog.listKeys(locale).map((key) => [key, copyMessage(locale, key)]))
  return { ...pickData(catalog), messages: new Map(catalog.locales.map((locale) => [locale, listMessages(locale)])) }
}

function pickData<T extends object>(object: T): DataOf<T> {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => typeof value !== 'function')) as DataOf<T>
}

/** Returns a value from which the same type is inferred, and which can be cloned. */
function toSample(value: unknown, depth = 0): unknown {
  if (['string', 'number', 'boolean', 'bigint'].includes(typeof value) || value instanceof Date) return value
  if (Array.isArray(value)) return []
  if (value?.constructor !== Object || depth > 4) return null
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, toSample(each, depth + 1)]))
}

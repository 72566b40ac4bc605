// How templates get the URLs of pages.

/** The pages plugin decorates the app with `PageLinks` under this symbol. */
export const PAGE_LINKS: unique symbol = Symbol.for('pagewright.pageLinks')

export interface PageLinks<Request = object> {
  /** `app.pages.url` */
  url(
    name: string,
    params?: Record<string, unknown>,
    options?: { locale?: string | undefined; request?: Request | undefined },
  ): string
  /** The path at which the request's site starts: its mount, its prefix and its locale. */
  findHomePath(request: Request): string
  /**
   * The URL of this request in each locale. The list is empty unless the URL is that of a page with `localePrefix`.
   * With `isCanonical`, the URLs keep only the query that the page declares.
   */
  listTranslations(request: Request, isCanonical?: boolean): { locale: string; href: string }[]
}

export function findPageLinks(app: object | undefined): PageLinks | undefined {
  return (app as { [PAGE_LINKS]?: PageLinks } | undefined)?.[PAGE_LINKS]
}

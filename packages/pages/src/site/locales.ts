import type { Page } from '../page/page.ts'
import { keepDeclaredQuery } from './declared-query.ts'
import type { Site } from './site.ts'

/**
 * Returns the locale of a URL in a site with `localePrefix`. A page's URL without a prefix is in the first locale. Any
 * other URL without one may be the app's own, so it has none.
 */
export function findUrlLocale({ matcher, prefix, localePrefix }: Site, url: string): string | undefined {
  return matcher.matchStart(prefix, url)?.locale ?? (matcher.match(url) && localePrefix?.locales[0])
}

/** Returns the site's prefix and locale as `url` has them, or `undefined` if it is not under that prefix. */
export function findHomePath({ matcher, prefix }: Site, url: string): string | undefined {
  const start = matcher.matchStart(prefix, url)
  return start && `/${[start.segments, start.locale ?? []].flat().map(encodeURIComponent).join('/')}`
}

/** Lists the URL of a page in each locale. The list is empty if the site does not serve `url`, or has no locales. */
export function translateUrl(site: Site, url: string, isCanonical = false): { locale: string; href: string }[] {
  const { matcher, localePrefix } = site
  const match = localePrefix && matcher.match(url)
  if (!localePrefix || !match) return []
  const kept = isCanonical ? keepDeclaredQuery(url, match.page, site) : url
  return localePrefix.locales.map((locale) => ({
    locale,
    href: keepSlash(match.page, localePrefix.replace(kept, match.locale !== undefined, locale)),
  }))
}

function keepSlash({ endsInSlash, fullPath }: Page, href: string): string {
  const [path = ''] = href.split(/[?#]/, 1)
  return endsInSlash && path.split('/').length - 1 === fullPath.length ? `${path}/${href.slice(path.length)}` : href
}

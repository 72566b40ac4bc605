import { Cookie, CookieJar, cookieCompare } from 'tough-cookie'

const MAX_BYTES = 4096
const MAX_AGE_SECONDS = 400 * 24 * 60 * 60
/** Browsers skip an attribute whose value is longer than 1024 bytes. */
const LONG_ATTRIBUTE = /;[^;=]*=[^;]{1025,}/g

const createJar = () => new CookieJar(undefined, { looseMode: true })

/** A cookie jar that drops what Chromium drops. It takes `Secure` cookies from localhost, as browsers do. */
export class Cookies {
  readonly #jar = createJar()
  /** A `Partitioned` cookie neither replaces nor is replaced by an ordinary one of the same name. */
  readonly #partition = createJar()

  read(url: URL): string {
    const cookies = [this.#partition, this.#jar].flatMap((jar) => jar.getCookiesSync(url.href))
    return cookies
      .sort(cookieCompare)
      .map((cookie) => cookie.cookieString())
      .join('; ')
  }

  store(url: URL, lines: readonly string[]): void {
    for (const line of lines) {
      const cookie = Cookie.parse(line.replace(LONG_ATTRIBUTE, ''), { loose: true })
      if (!cookie || !isAccepted(cookie)) continue
      // The jar would count Max-Age from the last use, so a cookie in use would never expire.
      if (typeof cookie.maxAge === 'number' && cookie.maxAge > 0) {
        cookie.expires = new Date(Date.now() + Math.min(cookie.maxAge, MAX_AGE_SECONDS) * 1000)
        cookie.maxAge = null
      }
      const jar = isPartitioned(cookie) ? this.#partition : this.#jar
      jar.setCookieSync(cookie, url.href, { ignoreError: true })
    }
  }
}

const isPartitioned = ({ extensions }: Cookie) => extensions?.some((each) => /^partitioned\s*(=|$)/i.test(each))

/** The rules of Chromium that the jar does not check. */
function isAccepted(cookie: Cookie): boolean {
  const { key, value, secure, httpOnly, sameSite } = cookie
  if (key.length + value.length > MAX_BYTES) return false
  if (!secure && (sameSite === 'none' || isPartitioned(cookie))) return false
  if (key === '') return !/^__(host|http|secure)-/i.test(value)
  return !/^__(host-)?http-/i.test(key) || (secure && httpOnly)
}

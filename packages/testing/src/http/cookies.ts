import { Cookie, CookieJar } from 'tough-cookie'

const MAX_BYTES = 4096
const MAX_AGE_SECONDS = 400 * 24 * 60 * 60

/** A cookie jar that drops what Chromium drops. It takes `Secure` cookies from localhost, as browsers do. */
export class Cookies {
  readonly #jar = new CookieJar(undefined, { looseMode: true })

  read(url: URL): string {
    return this.#jar.getCookieStringSync(url.href)
  }

  store(url: URL, lines: readonly string[]): void {
    for (const line of lines) {
      const cookie = Cookie.parse(line, { loose: true })
      if (!cookie || cookie.key.length + cookie.value.length > MAX_BYTES) continue
      if (cookie.sameSite === 'none' && !cookie.secure) continue
      // The jar would count Max-Age from the last use, so a cookie in use would never expire.
      if (typeof cookie.maxAge === 'number' && cookie.maxAge > 0) {
        cookie.expires = new Date(Date.now() + Math.min(cookie.maxAge, MAX_AGE_SECONDS) * 1000)
        cookie.maxAge = null
      }
      this.#jar.setCookieSync(cookie, url.href, { ignoreError: true })
    }
  }
}

import { fileURLToPath } from 'node:url'
import { serve } from '../../../../test/support/process.js'

/** Starts site.js, and gives a function that makes a request to it. */
export async function startSite(env) {
  const origin = await serve(fileURLToPath(new URL('site.js', import.meta.url)), { env })
  return async (path, cookie) => {
    const response = await fetch(`${origin}/${path}`, { headers: cookie ? { cookie } : {} })
    const issued = response.headers.getSetCookie()[0]?.split(';')[0]
    return { status: response.status, cookie: issued, ...(await response.json()) }
  }
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

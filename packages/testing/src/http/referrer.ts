const POLICY = /^(no-referrer(-when-downgrade)?|same-origin|(strict-)?origin(-when-cross-origin)?|unsafe-url)$/

/** Where a request comes from. */
export interface Referrer {
  /** `undefined` once a policy has hidden it. */
  url: URL | undefined
  referrerPolicy: string
  /** The policy of the page, after a redirect. Chromium keeps to it for `Origin`. */
  firstPolicy?: string
}

/** Returns the last of these that is a policy, or `''`. */
export function choosePolicy(candidates: readonly string[]): string {
  return candidates.map((each) => each.trim().toLowerCase()).findLast((each) => POLICY.test(each)) ?? ''
}

/** The value of `Referer` in a request to the same origin. */
export function applyPolicy({ url, referrerPolicy }: Referrer): URL | undefined {
  if (url === undefined || referrerPolicy === 'no-referrer') return undefined
  return /^(strict-)?origin$/.test(referrerPolicy) ? new URL(url.origin) : url
}

/** A redirect may set a policy for the next request. It cannot bring back what an earlier policy has hidden. */
export function redirectReferrer(from: Referrer, header: unknown): Referrer {
  const referrerPolicy = choosePolicy(String(header ?? '').split(',')) || from.referrerPolicy
  return { url: applyPolicy(from), referrerPolicy, firstPolicy: from.firstPolicy ?? from.referrerPolicy }
}

let failures = 0

/** Loads the second script, which lies beside this one. It gets this script's nonce from the browser. */
export function loadLater(): Promise<typeof import('./later/index.ts') | undefined> {
  // A browser remembers that a URL has failed to load.
  return import(`${import.meta.url.replace(/live(?=\.js\?)/, 'live-later')}#${failures}`).catch(() => {
    failures++
  })
}

let failures = 0

/** Tells a missing network from checks that are blocked, by loading this script again. A second copy does nothing. */
export function isOffline(): Promise<boolean> {
  return import(`${import.meta.url}&${Math.random()}`).then(
    () => false,
    () => true,
  )
}

/** Loads the second script, which lies beside this one. It gets this script's nonce from the browser. */
export function loadLater(): Promise<typeof import('./later/index.ts') | undefined> {
  // A browser remembers that a URL has failed to load.
  return import(`${import.meta.url.replace(/live(?=\.js\?)/, 'live-later')}#${failures}`).catch(() => {
    failures++
  })
}

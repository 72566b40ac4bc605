/**
 * Makes the URL of a request safe to use as a link or a `Location`. The result is a path that never starts with `//` or
 * `/\`, which browsers would read as another host.
 */
export function toLocalUrl(url: string): string {
  return url.replace(/^(https?:\/\/[^/?]*)?\/*/i, '/').replace(/[^!-~]|\\/g, encodeURIComponent)
}

/** Tracks what the app's code has learned from a session, which decides who may cache the response. */
export class Exposure {
  /** Whether the app looked for a value. Even if it found none, another visitor may get another response. */
  wasRead = false
  /** Whether the app got a value, a flash message or the id, and so may have put it in the response. */
  wasShown = false
  /** Returns true if the session has to look empty, because the response can no longer be made private. */
  mustHide: (() => boolean) | undefined

  /** Notes a read, and returns whether the reader may have what it found. */
  read(isFound: boolean): boolean {
    this.wasRead = true
    if (!isFound || this.mustHide?.()) return false
    this.wasShown = true
    return true
  }
}

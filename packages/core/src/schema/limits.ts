/** The most issues that one validation reports. */
export const MAX_ISSUES = 1000
/** The most list entries that one validation checks asynchronously, unless the list has a maximum of its own. */
export const MAX_WAITS = 10_000
/** The most characters in another library's message, which may quote the input. */
export const MAX_MESSAGE = 2000
/** The most characters in the keys of a path, which may come from the input. */
export const MAX_PATH = 1000
/** Once the messages add up to this many characters, counted before truncation, further issues are dropped. */
export const MAX_TEXT = 1_000_000

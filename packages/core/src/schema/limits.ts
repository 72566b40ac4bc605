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
/** An input with more values is looked at before a library gets it, if that library would keep an issue for each. */
export const MAX_VALUES = 20_000
/** In such an input, a list may have this many entries beyond its maximum. */
export const MAX_SURPLUS = 100

// To TypeScript each of these is any string. `pagewright check` sees the key, and so knows where the value may be printed.

/** HTML that needs no escaping. */
export type HtmlString = string & { readonly '~markup'?: true }

/** A URL that cannot run a script. */
export type UrlString = string & { readonly '~url'?: true }

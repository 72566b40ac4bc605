import type { Plugin } from 'prettier'

/** Formats `.ejs` files as `pagewright format` does. */
declare const plugin: Plugin
export default plugin

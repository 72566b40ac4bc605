// This package depends on TypeScript 6, because version 7 has no language service API. It needs no framework such as Volar,
// because analysis already maps positions between a template and its TypeScript.
import { require } from '@pagewright/core'

/** With `import`, Node would first search all 9 MB for the names that it exports, which takes longer than running it. */
export const ts: typeof import('typescript') = require('typescript')

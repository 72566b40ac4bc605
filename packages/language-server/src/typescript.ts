import { require } from '@pagewright/core'

/** With `import`, Node would first search all 9 MB for the names that it exports, which takes longer than running it. */
export const ts: typeof import('typescript') = require('typescript')

import type { ScopeManager } from 'eslint-scope'
import { loadEslintScope } from './libraries.ts'
import type { Tree } from './tree.ts'

/** Links each identifier to its declaration. The code is treated as the body of a function, as a template is. */
export function analyzeScopes(tree: Tree): ScopeManager {
  const { analyze } = loadEslintScope()
  return analyze(tree.root as Parameters<typeof analyze>[0], {
    ecmaVersion: 2026,
    nodejsScope: true,
    ignoreEval: true,
    optimistic: true,
    fallback: 'iteration',
  })
}

/**
 * The `import()` that loads the app's code. In the build, scripts/entry-points.js lets the package's ES module supply it,
 * so that a test runner which transforms that module also loads the pages.
 */
export const importUrl = (url: string): Promise<Record<string, unknown>> => import(url)

// The code that looks up a free name, in place of `with`. It deals with the usual cases and leaves the others to
// render/names.ts. Each template has its own copy, which V8 tunes to that template's data and compiles into it.
import { isCall, type Usage } from './usage.ts'

/** Generates a `FreeName`. */
export function generateFreeName(name: string): string {
  const inData = `(scope) => {
    for (; scope !== undefined; scope = scope.parent) if ("${name}" in scope.values) return scope.values.${name};
    return __MISSING;
  }`
  return `__freeName("${name}", ${inData}, () => globalThis.${name})`
}

/**
 * Generates a function of the frame and the line, which returns the name's value. `freeName` is code.
 * `isVar` says that the template declares the name with `var`, which hides a helper.
 */
export function generateLookup(freeName: string, usage: Usage, searchesData: boolean, isVar: boolean): string {
  const knownHelper = `if (value === __MISSING && ${freeName}.slot >= 0 && frame.render.globals === undefined) {
      const helper = frame.render.callees[${freeName}.slot];
      if (helper !== undefined) return helper;
    }`
  const usualCases = isCall(usage)
    ? `${isVar ? '' : knownHelper}
      if (value === ${freeName}.sharedFunction || __ignoresThis(value)) return value;`
    : `if (value !== __MISSING) return value;
      const global = ${freeName}.isUnreserved && frame.render.globals === undefined ? ${freeName}.global() : undefined;
      if (global !== undefined) return global;`
  return `(frame, line) => {
    const value = ${searchesData ? `${freeName}.inData(frame.scope)` : '__MISSING'};
    ${usualCases}
    return frame.names.${usage}(${freeName}, line, value);
  }`
}

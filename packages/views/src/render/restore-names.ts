/** V8 quotes code in its error messages. This turns code from compile/rewrite.ts back into what the author wrote. */
export function restoreNames(message: string): string {
  return message
    .replace(/\((?:__frame\.scope\.values|__noData)\.(\S+) \?\? __[a-z]+_\1\(\.\.\.\)\)/g, '$1')
    .replace(/\(\S+ \?\? __[a-z]+_\S+\) is not a function or its return value is/g, '(a value) is')
    .replace(/__(?:callee|optionalCallee)_([^\s(]+)\(\.\.\.\)/g, '$1')
    .replace(/(?:__names\.variable|__frame\.names\.target)\(\.\.\.\)\./g, '')
    .replace(/\(__value , (\S+)\)/g, '$1')
    .replaceAll('__frame.names.self(...)', 'this')
    .replace(/__frame\.resume(\(\.\.\.\))?/g, '(intermediate value)')
    .replace(/__frame\.render\.watch(\(\.\.\.\))?/g, '(a value)$1')
    .replaceAll('__frame.includeAt', 'include')
    .replaceAll('__out.printed', '__output')
    .replace(/__frame\.names\.\w+(\(\.\.\.\))?/g, '(a value)')
}

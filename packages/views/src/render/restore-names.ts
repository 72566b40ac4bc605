/** In a loop or a spread, V8 takes the lookup of a name for a call that the author wrote. */
const LOOKUP_AS_CALL = /\(\S+ \?\? __[a-z]+_(\S+)\) is not a function or its return value is (not (?:async )?iterable)/g

/** V8 quotes code in its error messages. This turns code from compile/rewrite.ts back into what the author wrote. */
export function restoreNames(message: string): string {
  return message
    .replace(LOOKUP_AS_CALL, '(a value) is $2: $1')
    .replaceAll('__frame.render.watch is not a function or its return value is', '(a value) is')
    .replace(/\((?:__frame\.scope\.values|__noData)\.(\S+) \?\? __[a-z]+_\1(?:\(\.\.\.\))?\)/g, '$1')
    .replace(/__(?:callee|optionalCallee|read|value|optional|probe)_([^\s().]+)(?:\(\.\.\.\))?/g, '$1')
    .replace(/(?:__names\.variable|__frame\.names\.target)\(\.\.\.\)\./g, '')
    .replace(/\(__value , (\S+)\)/g, '$1')
    .replaceAll('__frame.names.self(...)', 'this')
    .replace(/__(?:frame|snippets)\.resume(\(\.\.\.\))?/g, '(intermediate value)')
    .replace(/__frame\.render\.watch(\(\.\.\.\))?/g, '(a value)$1')
    .replaceAll('__frame.includeAt', 'include')
    .replaceAll('__out.printed', '__output')
    .replace(/__frame\.names\.\w+(\(\.\.\.\))?/g, '(a value)')
}

// Under `with`, a function in the data is called with `locals` as its `this`. Creating `locals` copies all the data in
// every include that makes such a call, so it is skipped when the function's source shows that it never uses `this`.

const ARROW = /^(\(|[\w$]+\s*=>)/
const MENTIONS_THIS = /\b(this|super|eval)\b|\[native code\]/
const cache = new WeakMap<object, boolean>()

/** Whether `value` is a function that can be called without a `this`. */
export function ignoresThis(value: unknown): boolean {
  if (typeof value !== 'function') return false
  let ignores = cache.get(value)
  if (ignores === undefined) {
    const source = Function.prototype.toString.call(value)
    ignores = ARROW.test(source) || !MENTIONS_THIS.test(source)
    cache.set(value, ignores)
  }
  return ignores
}

export function bindTo(owner: object, value: unknown): unknown {
  return typeof value === 'function' ? Function.prototype.bind.call(value, owner) : value
}

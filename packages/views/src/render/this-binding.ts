// Under `with`, a function in the data is called with `locals` as its `this`. Creating `locals` copies all the data in
// every include that makes such a call, so it is skipped when the function's source shows that it never uses `this`.

const ARROW = /^(\(|[\w$]+\s*=>)/
const MENTIONS_THIS = /\b(this|super|eval)\b|\[native code\]/
const cache = new WeakMap<object, boolean>()

export function mayUseThis(value: unknown): boolean {
  if (typeof value !== 'function') return false
  let usesThis = cache.get(value)
  if (usesThis === undefined) {
    const source = Function.prototype.toString.call(value)
    usesThis = !ARROW.test(source) && MENTIONS_THIS.test(source)
    cache.set(value, usesThis)
  }
  return usesThis
}

export function bindTo(owner: object, value: unknown): unknown {
  return typeof value === 'function' ? Function.prototype.bind.call(value, owner) : value
}

// Under `with`, a function of the data is called with `locals` as its `this`. Making `locals` copies all the data, in
// each include that calls one, so it is left out for a function whose source shows that it cannot tell.

const ARROW = /^(\(|[\w$]+\s*=>)/
const SEES_THIS = /\b(this|super|eval)\b|\[native code\]/
const verdicts = new WeakMap<object, boolean>()

export function mayUseThis(value: unknown): boolean {
  if (typeof value !== 'function') return false
  let verdict = verdicts.get(value)
  if (verdict === undefined) {
    const source = Function.prototype.toString.call(value)
    verdict = !ARROW.test(source) && SEES_THIS.test(source)
    verdicts.set(value, verdict)
  }
  return verdict
}

export function bindTo(owner: object, value: unknown): unknown {
  return typeof value === 'function' ? Function.prototype.bind.call(value, owner) : value
}

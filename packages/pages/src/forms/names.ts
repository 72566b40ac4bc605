export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]'
}

export function valueAt(root: unknown, path: readonly string[]): unknown {
  let value = root
  for (const step of path) {
    // A row that was sent as `rows[0]=x` is no list, and a file's own properties are not the visitor's input.
    value =
      (isRecord(value) || Array.isArray(value)) && Object.hasOwn(value, step) ? Reflect.get(value, step) : undefined
  }
  return value
}

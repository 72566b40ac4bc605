import { isObject } from '../values.ts'

/**
 * Splits a field name into a path. `rows[0][sku]` and `rows.0.sku` are the same field, and so are `tags[]` and `tags`.
 */
export function parseFieldName(name: string): string[] {
  return String(name)
    .split(/[.[\]]/)
    .filter(Boolean)
}

/**
 * The path for a name in a template or in `fail()`. A dot inside brackets is part of its key, and so is one in the name
 * of a member that the form itself has, such as `user.name`.
 */
export function parseNameInForm<Form>(
  form: Form,
  name: string,
  hasMember: (form: Form, name: string) => boolean,
): string[] {
  const [head = ''] = name.split('[', 1)
  const literal = hasMember(form, name) ? name : hasMember(form, head) ? head : ''
  const steps = Array.from(name.slice(literal.length).matchAll(/\[([^[\]]+)\]|[^.[\]]+/g), ([step, key]) => key ?? step)
  return literal === '' ? steps : [literal, ...steps]
}

/** Formats a path as the field name that a browser must send, such as `rows[0][sku]`. */
export function formatFieldName(path: readonly (string | number)[]): string {
  let name = String(path[0] ?? '')
  for (let index = 1; index < path.length; index++) name += `[${path[index]}]`
  return name
}

/** Follows own properties only, so that a name such as `constructor` finds nothing. */
export function getAtPath(root: unknown, path: readonly (string | number)[]): unknown {
  let value = root
  for (const step of path) {
    if (!isObject(value) || !Object.hasOwn(value, step)) return undefined
    value = value[step]
  }
  return value
}

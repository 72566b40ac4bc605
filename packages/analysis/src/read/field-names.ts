// Looks up the name of a field, such as `rows[0][sku]`, among those of a page's action.
import { type FieldOutline, type PageInspection, parseNameInForm } from '@pagewright/core'

/** For a name that the form lacks, returns the names that it has instead: for `address[twon]`, those in `address`. */
export function suggestFields(page: PageInspection, action: string, name: string): string[] | undefined {
  return suggestNames(page.listFields(action), name)
}

export function suggestNames(fields: FieldOutline, name: string): string[] | undefined {
  const { field, isFound } = follow(fields, name)
  return isFound || field.isOpen ? undefined : [...field.members.keys()]
}

/** Lists the names that can follow a complete name such as `rows[0]`. After `''`, they are the form's own. */
export function listFieldsAfter(page: PageInspection, action: string, name: string): string[] {
  const { field, isFound } = follow(page.listFields(action), name)
  return isFound ? [...field.members.keys()] : []
}

/** Returns the field of that name, or else the last one on the way to it. */
function follow(form: FieldOutline, name: string): { field: FieldOutline; isFound: boolean } {
  let field = form
  for (const step of parseNameInForm(form, name, ({ members }, key) => members.has(key))) {
    const child = field.members.get(step) ?? (/^\d+$/.test(step) ? field.row : field.rest)
    if (child === undefined) return { field, isFound: false }
    field = child
  }
  return { field, isFound: true }
}

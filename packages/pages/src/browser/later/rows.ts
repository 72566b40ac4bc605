import { getKey } from '../shared/controls.ts'

export interface RowButton {
  readonly list: string
  /** The name of the row that it removes, such as `rows[2]`. */
  readonly removes: string | undefined
}

export function readRowButton(button: HTMLButtonElement | undefined): RowButton | undefined {
  if (button?.name !== '_rows') return undefined
  const [, encoded = '', , index] = button.value.split(':')
  const list = decodeURIComponent(encoded)
  return { list, removes: index === 'add' ? undefined : `${list}[${index}]` }
}

/**
 * Gives each name with its rows counted from 0 in the order of the page. A control then has the same name before and
 * after the server has closed the gap that a removed row left.
 */
export function createRenumberer(): (name: string) => string {
  const lists = new Map<string, string[]>()
  return (name) =>
    name.replace(/\[(\d+)\]/g, (_, index: string, offset: number) => {
      const list = name.slice(0, offset)
      const indexes = lists.get(list) ?? []
      lists.set(list, indexes)
      if (!indexes.includes(index)) indexes.push(index)
      return `[${indexes.indexOf(index)}]`
    })
}

/** Gives the name that a field, a row or a list has now, or `undefined` if it has gone. */
export type Rename = (name: string) => string | undefined

/** Call the function that it returns once the form has been drawn again. */
export function followRows(form: HTMLFormElement, removedRow: string | undefined): () => Rename {
  const before = new Map(numberNames(form, removedRow))
  return () => {
    const after = new Map(numberNames(form).map(([name, numbered]) => [numbered, name]))
    return (name) => after.get(before.get(name) ?? '')
  }
}

/** The buttons count too, because they may be all that a row has. */
function numberNames(form: HTMLFormElement, removedRow?: string): [name: string, numbered: string][] {
  const renumber = createRenumberer()
  return [...document.querySelectorAll<HTMLButtonElement>('input,select,textarea,button')]
    .filter((each) => each.form === form)
    .map((each) => readRowButton(each)?.removes ?? readRowButton(each)?.list ?? getKey(each))
    .filter((name) => !(removedRow && name.startsWith(removedRow)))
    .map((name) => [name, renumber(name)])
}

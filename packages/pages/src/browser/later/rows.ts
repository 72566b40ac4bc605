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

// A refresh gives the elements of buttons to other rows, so a press that has to wait is noted by what it means.
import { type Rename, type RowButton, readRowButton } from './rows.ts'

/** A button that is not a row's is known by its markup. */
export type Press = RowButton | string

export const describePress = (button: HTMLButtonElement): Press => readRowButton(button) ?? button.outerHTML

/** The same press after rows have moved. There is none if its row has gone. */
export function followPress(press: Press, rename: Rename): Press[] {
  if (typeof press === 'string') return [press]
  const name = rename(press.removes ?? press.list)
  if (name === undefined) return []
  return [press.removes ? { list: name.replace(/\[\d+\]$/, ''), removes: name } : { list: name, removes: undefined }]
}

/** Kept text may put another row in a row's place. Gives a test of whether a press still means what it does now. */
export function noteRows(form: HTMLFormElement): (press: Press) => boolean {
  const before = new FormData(form)
  const readRow = (data: FormData, row: string) =>
    data.get(`${row}[id]`) || JSON.stringify([...data].filter(([name]) => name.startsWith(row)))
  return (press) =>
    typeof press === 'string' ||
    !press.removes ||
    readRow(before, press.removes) === readRow(new FormData(form), press.removes)
}

export function findButton(form: HTMLFormElement, press: Press): HTMLButtonElement | undefined {
  const wanted = JSON.stringify(press)
  return [...document.querySelectorAll<HTMLButtonElement>('button,[type=submit],[type=image]')].find(
    (each) => each.form === form && !each.disabled && JSON.stringify(describePress(each)) === wanted,
  )
}

/** By the second click of a double click, the next row may have moved under the pointer. */
export function ignoreSecondClick(event: MouseEvent): void {
  const button = (event.target as Element).closest('button') ?? undefined
  if (event.detail > 1 && readRowButton(button)?.removes) event.preventDefault()
}

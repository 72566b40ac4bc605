import { type Control, getKey } from '../shared/controls.ts'

/** A file that is chosen for a field of one file replaces the one that the server has kept, and its box should say so. */
export function untickReplaced(form: HTMLFormElement, control: Control): boolean {
  const { files, multiple } = control as HTMLInputElement
  if (!files || multiple) return false
  const boxes = [...document.querySelectorAll<HTMLInputElement>('[type=checkbox][name=_kept]')].filter(
    (box) => box.form === form && box.value.slice(box.value.indexOf(':') + 1) === getKey(control),
  )
  for (const box of boxes) box.checked = files.length === 0
  return boxes.length > 0
}

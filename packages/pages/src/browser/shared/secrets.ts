// What must stay in its control.
import type { Control } from './controls.ts'
import type { Settings } from './settings.ts'

/** A "show" button makes a password an ordinary text input, so the names are remembered. */
const seenPasswords = new Set<string>()

/** `rows[0][pin]` gives `pin`, which stays the same when rows move. */
const getLastName = ({ name }: Control) => name.match(/[^[\]]*[^[\]\d][^[\]]*/g)?.pop() ?? name

/** `passwords` is the setting of that name. */
export function isPassword(control: Control, passwords = ''): boolean {
  const name = getLastName(control)
  if (control.type === 'password' || /password/.test(control.autocomplete)) seenPasswords.add(name)
  return seenPasswords.has(name) || passwords.split(' ').includes(name)
}

/** Whether the text of a control must not be written into the browser's storage. */
export function isPrivate(control: Control, settings: Settings): boolean {
  return (
    isPassword(control, settings.passwords) ||
    control.type === 'file' ||
    /\b(cc-|one-time-code|off$)/i.test(control.getAttribute('autocomplete') ?? control.form?.autocomplete ?? '') ||
    /^_(?!kept)|(card|^cc).?n(um|o$|r$)|^(cv[vc]2?|csc|t?otp)/i.test(getLastName(control)) ||
    /^[2-6]\d{14,15}$/.test(control.value.replace(/[ -]/g, ''))
  )
}

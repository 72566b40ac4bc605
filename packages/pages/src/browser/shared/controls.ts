export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement

const CONTROL = 'input:not([type=hidden],[type=submit],[type=button],[type=image],[type=reset]),select,textarea'

export function isControl(target: EventTarget | null): target is Control {
  return target instanceof Element && target.matches(CONTROL) && !!(target as Control).name
}

/** The name by which the server knows a control's field. */
export function getKey({ name }: { name: string }): string {
  return name.replace(/\[\]$/, '')
}

/** The name of a field, or of the outermost list that it is in a row of. */
export function getRootName(name: string): string {
  return name.replace(/\[\d*\].*/, '')
}

/** The controls of each field, in the order of the page. It avoids `form.elements`, which a field of that name hides. */
export function groupControls(form: HTMLFormElement): Map<string, [Control, ...Control[]]> {
  const fields = new Map<string, [Control, ...Control[]]>()
  for (const control of document.querySelectorAll(CONTROL)) {
    if (!isControl(control) || control.form !== form || control.disabled) continue
    if (!fields.get(getKey(control))?.push(control)) fields.set(getKey(control), [control])
  }
  return fields
}

/** The hidden field of the drafts plugin. Without `_form`, a token is the app's own. */
export function findToken(form: HTMLFormElement): HTMLInputElement | null {
  return form.querySelector('[name=_form]~[name=_token]')
}

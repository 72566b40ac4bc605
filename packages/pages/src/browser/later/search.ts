import type { Settings } from '../shared/settings.ts'
import { canShow, listFields, writeTexts } from './values.ts'

/** After Back, a browser shows the earlier results under the words of the later search. This brings back their own. */
export function matchSearch(form: HTMLFormElement, { pagewrightLive: url }: Settings): void {
  // Such a form changes the results without changing the URL, so they follow its words already.
  if (form.matches('[hx-get]:not([hx-push-url],[hx-replace-url]),[data-turbo-frame]:not([data-turbo-action])')) return
  HTMLFormElement.prototype.reset.call(form)
  // htmx or Turbo may have changed the URL and the results since the form was drawn.
  if (new URL(url, location.href).search === location.search) return
  const query = new URLSearchParams(location.search)
  for (const [name, controls] of listFields(form))
    if (canShow(controls, query.getAll(name))) writeTexts(controls, query.getAll(name))
}

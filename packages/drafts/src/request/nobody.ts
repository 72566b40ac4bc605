// Drafts in a page that the cache stores. Its tokens are written for each visitor, and one with a draft gets no stored page.
import { type FormName, findRequestDrafts, type Nobody, type RequestDrafts } from '@pagewright/core'

export function dependOnDrafts(nobody: Nobody, form: FormName): void {
  // A form is passed as its own name, and must not stay in memory with the page.
  const name = { name: form.name, key: form.key }
  nobody.dependOn('draft', hasDraft.bind(undefined, name), JSON.stringify(name))
}

export function leaveHoleForToken(nobody: Nobody, { name, key }: FormName): string {
  return nobody.leaveHole(createToken.bind(undefined, { name, key }))
}

function hasDraft(form: FormName, request: object): boolean {
  return (findRequestDrafts(request)?.listDrafts(form).length ?? 0) > 0
}

function createToken(form: FormName, request: object): string {
  return (findRequestDrafts(request) as RequestDrafts).createToken(form, undefined)
}

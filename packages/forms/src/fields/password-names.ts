// A password must never be written back into a page, but most schemas cannot say that a field is one. So a field also
// counts as a password if its name suggests that.
import type { Description } from './description.ts'

const MAY_BE_PASSWORD = /pass(word|wd|phrase|code)|(^|_)(pass|pwd|secret)($|_)/i
const IS_PASSWORD = /(pass(word|wd|phrase|code)|pwd|secret|^pass)_?(\d|confirm(ation)?|repeat|again|verify)?$/i
const IS_ABOUT_PASSWORD = /(hint|policy|question|rules?|label|url|type|format)$/i
const REPEAT = /^(confirm|confirmation|repeat|again|verify)$/i

export function mayBePassword(name: string): boolean {
  return MAY_BE_PASSWORD.test(name) && !IS_ABOUT_PASSWORD.test(name)
}

export function markPasswords(members: Readonly<Record<string, Description>>): [string, Description][] {
  const hasPassword = Object.keys(members).some(mayBePassword)
  return Object.entries(members).map(([name, member]) => {
    if (member.kind !== 'text' || member.isPassword || member.format) return [name, member]
    // An app that wrote `v.text()` where it could have written `v.password()` is overruled only by an unmistakable name.
    const isSuspect = mayBePassword(name) && (member.isPassword === undefined || IS_PASSWORD.test(name))
    return [name, isSuspect || (hasPassword && REPEAT.test(name)) ? { ...member, looksLikePassword: true } : member]
  })
}

/*! Includes Idiomorph (https://github.com/bigskysoftware/idiomorph), under the Zero-Clause BSD licence. */
// The parts of `form.live()` that load when they are first needed.

export { comeBack } from './back.ts'
export { Redrawing } from './redrawing.ts'

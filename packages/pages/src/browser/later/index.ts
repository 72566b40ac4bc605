/*! Includes Idiomorph (https://github.com/bigskysoftware/idiomorph), under the Zero-Clause BSD licence. */
// The parts of `form.live()` that load when they are first needed.
export { Redrawing } from './redrawing.ts'
export { matchSearch } from './search.ts'

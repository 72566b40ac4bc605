// A post chooses how many rows its page has, and each row may repeat hundreds of choices. So what a form writes after a
// post is counted, in characters of HTML.
import { TooLargeError } from '../errors.ts'
import { ListField } from '../fields/list.ts'
import type { Control } from './control.ts'

/** 100 rows with 400 choices each take 2.5 million as selects, and 7.5 million as radio buttons. */
const MAX_CHARACTERS = 10_000_000

/** Estimates for the markup that a template writes itself, which the form cannot measure. */
const ROW_COST = 500
const CHOICE_COST = 50
/** A row beyond the maximum of its list costs more. The form's buttons never add one, so real visitors send few. */
const SURPLUS_ROW_COST = 20_000

/** What one form may still write into one page. Spending more than that throws a `TooLargeError`. */
export class Budget {
  #left = MAX_CHARACTERS
  /** By the key of a list: how many of its rows are paid for, and the index of its first row beyond the maximum. */
  readonly #lists = new Map<string, { paid: number; firstSurplus: number }>()
  /** The keys of the controls whose choices are paid for. */
  readonly #choices = new Set<string>()

  spend(characters: number): void {
    this.#left -= characters
    if (this.#left < 0) throw new TooLargeError(`it would take more than ${MAX_CHARACTERS / 1e6} million characters`)
  }

  /** Pays for each row of a list once, however often a template asks. The first `min` rows, which the template asks for, are never surplus. */
  spendOnRows({ key, field, lists }: Control, count: number, min: number): void {
    const paid = this.#lists.get(key)?.paid ?? 0
    if (count <= paid) return
    const isInSurplusRow = lists.some(({ key, index }) => index >= (this.#lists.get(key)?.firstSurplus ?? Infinity))
    const maxItems = (field instanceof ListField ? field.description.maxItems : undefined) ?? Infinity
    const firstSurplus = isInSurplusRow ? 0 : Math.max(maxItems, min)
    this.#lists.set(key, { paid: count, firstSurplus })
    const surplus = Math.max(0, count - Math.max(paid, firstSurplus))
    this.spend(surplus * SURPLUS_ROW_COST + (count - paid - surplus) * ROW_COST)
  }

  /**
   * Pays for a value that the template reads in order to write a control itself. It may read the value once for each
   * choice, or once for all the choices of the schema.
   */
  spendOnValue({ key, item: { kind, description } }: Control, size: number): void {
    if (kind.control !== 'select') this.spend(size + CHOICE_COST)
    else if (this.#choices.has(key)) this.spend(size)
    else {
      this.#choices.add(key)
      this.spend(size + kind.listChoices(description).length * CHOICE_COST)
    }
  }
}

// Generated locales, options and values, for comparing our formats with Intl and FormatJS.

/** How many values each format is compared on. */
export const VALUES = Number(process.env.INTL_VALUES ?? 60)
/** More calls than any format needs before it learns its pattern. */
export const WARM_UP = 1001

export const LOCALES =
  `en en-GB en-IN de de-CH de-AT fr fr-CA es pt pt-PT pl ru uk cs nl sv fi it ca tr he ar ar-EG fa hi
  mr bn ne th my ja ko zh zh-TW vi cy kw ff-Adlm th-u-ca-gregory-nu-thai fa-u-ca-gregory zh-u-nu-hanidec`.split(/\s+/)

export const ZONES =
  `UTC Europe/Berlin Europe/Dublin Europe/Amsterdam America/New_York America/St_Johns America/Sao_Paulo
  Asia/Kolkata Asia/Kathmandu Asia/Tehran Asia/Gaza Asia/Manila Africa/Monrovia Africa/Casablanca Australia/Lord_Howe
  Pacific/Apia Pacific/Chatham Pacific/Kiritimati Antarctica/Troll`.split(/\s+/)

export function createRandom(seed = Number(process.env.INTL_SEED ?? 1)) {
  let state = seed
  function next() {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return state / 2 ** 32
  }
  const below = (limit) => Math.floor(next() * limit)
  const pick = (items) => items[below(items.length)]
  const digits = (count) => Array.from({ length: count }, () => pick('00123455678999')).join('')
  const decimal = (whole, fraction) =>
    `${pick(['', '', '-'])}${digits(1 + below(whole))}.${digits(1 + below(fraction))}`
  const between = (first, last) => Date.UTC(first, 0) + below((last - first) * 365.25) * 864e5 + below(864e5)

  const numbers = [
    () => below(30),
    () => below(10 ** below(17)),
    () => below(1e7) / 100,
    () => (next() - 0.5) * 10 ** (below(30) - 10),
    () => Number(decimal(7, 5)),
    // A tie, or one of its neighbours.
    () => Number(`${decimal(9, 3)}5`) * pick([1, 1 + 2 ** -52, 1 - 2 ** -52, 1 + 2 ** -49, 1 - 2 ** -49]),
    () => `${decimal(5, 3)}${pick(['5', '49999999999999999999', '50000000000000000001'])}`,
    () => decimal(8, 3),
    () => decimal(22, 22),
    () => BigInt(pick(['', '-']) + digits(1 + below(22))),
    () =>
      pick([0, -0, -1e-9, 0.5, 1e21, 2 ** 53, 5e-324, Number.NaN, 1 / 0, -1 / 0, '-0.00', '1e3', ' 12', '0x10', '.5']),
  ]
  const times = [
    () => between(2015, 2035),
    () => between(1790, 2210),
    () => Date.UTC(1795 + below(410), below(12), 1, below(48) - 24) - below(2),
    () => Date.UTC(1990 + below(60), 0, below(9) - 3, pick([0, 12])),
    () => Math.round((next() - 0.5) * 10 ** (10 + below(7))),
  ]
  return { below, pick, number: () => pick(numbers)(), time: () => pick(times)() }
}

// A shape is a schema in no library's words. This file makes random shapes, and valid values for them.
// It leaves out only what docs/reference/forms.md lists under "What HTML cannot do".
import fc from 'fast-check'

export const PATTERNS = {
  digits: { regex: /^\d+$/, value: fc.stringMatching(/^\d{1,6}$/) },
  slug: { regex: /^[a-z0-9-]+$/, value: fc.stringMatching(/^[a-z0-9-]{1,8}$/) },
  inside: { regex: /b|c/, value: fc.constantFrom('abc', 'c', 'x b x', 'ö"c') },
  ignoringCase: { regex: /^[a-f]+$/i, value: fc.constantFrom('abc', 'ABC', 'fF') },
  signs: { regex: /^[(a)/|{}]+$/, value: fc.constantFrom('(a)', 'a/a', '{|}') },
}
const NAMES = ['a', 'b', 'title', 'größe', 'first name', 'length', 'x-y', 'value', 'action', 'name']
const CHOICES = [['s', 'm', 'l'], [1, 2, 10], [0, 0.5], ['a b', '<&">', 'ü', 'false'], ['only']]
/** For each zone, moments at which its clocks went forward and back. */
const CLOCK_CHANGES = {
  UTC: ['2024-01-01T00:00Z'],
  'Europe/Berlin': ['2024-03-31T01:00Z', '2024-10-27T01:00Z'],
  'America/St_Johns': ['2024-03-10T05:30Z', '2024-11-03T04:30Z'],
  'Australia/Lord_Howe': ['2024-10-05T15:30Z', '2024-04-06T15:00Z'],
}
const UNITS = [...'abc XYZ019<>&"\'+%=;\\éßж漢', '&amp;', '</textarea>']

const scalar = fc.oneof(
  fc.record({
    kind: fc.constant('text'),
    min: fc.constantFrom(1, 3),
    max: fc.constantFrom(undefined, 5, 40),
    isLong: fc.boolean(),
    keepsSpaces: fc.constantFrom(false, false, true),
  }),
  fc.record({ kind: fc.constant('pattern'), pattern: fc.constantFrom(...Object.keys(PATTERNS)) }),
  fc.record({ kind: fc.constant('email') }),
  fc.record({
    kind: fc.constant('number'),
    step: fc.constantFrom(undefined, 1, 5, 0.25),
    min: fc.constantFrom(undefined, -7, 0, 1.1),
    max: fc.constantFrom(undefined, 33, 100),
  }),
  fc.record({ kind: fc.constant('choice'), choices: fc.constantFrom(...CHOICES), asRadios: fc.boolean() }),
  fc.record({ kind: fc.constant('day'), storedAs: fc.constantFrom('text', 'utc', 'local') }),
)
/** What the records of a database have. A `locale` of `true` is the visitor's. */
const recordField = fc.oneof(
  fc.record({ kind: fc.constant('dateTime'), timeZone: fc.constantFrom(...Object.keys(CLOCK_CHANGES)) }),
  fc.record({ kind: fc.constant('time'), hasSeconds: fc.boolean() }),
  fc.record({ kind: fc.constant('decimal'), locale: fc.constantFrom(undefined, undefined, 'en', 'fr', true) }),
  fc.record({
    kind: fc.constant('number'),
    step: fc.constantFrom(undefined, 1),
    locale: fc.constantFrom('de', 'en', true),
  }),
)
const foreign = fc.oneof(
  fc.record({ kind: fc.constant('date'), hasTime: fc.boolean() }),
  fc.record({ kind: fc.constant('bigint') }),
)
const multiple = fc.record({
  kind: fc.constant('multiple'),
  choices: fc.constantFrom(...CHOICES),
  asSelect: fc.boolean(),
  min: fc.constantFrom(0, 1),
})

/** A portable shape uses only what `v.form()` can say too. */
function createShapes(isPortable) {
  const wrappers = ['required', 'required', 'optional', 'default', 'nullable', 'nullableDefault']
  const wrap = (shape, allowed = wrappers) =>
    fc.tuple(shape, fc.constantFrom(...allowed)).chain(([inner, wrapper]) => {
      const preset = wrapper.toLowerCase().endsWith('default') ? createValues(inner) : fc.constant(undefined)
      return preset.map((value) => ({ ...inner, wrapper, preset: value }))
    })
  const leaf = fc.oneof(
    { weight: 6, arbitrary: scalar },
    { weight: 2, arbitrary: fc.constant({ kind: 'boolean' }) },
    { weight: 4, arbitrary: recordField },
    { weight: 2, arbitrary: multiple },
    { weight: isPortable ? 0 : 2, arbitrary: foreign },
  )

  /** A row, or a group that can be left out, has a required field by whose blank it is known to be unused. */
  function group(depth, needsAnchor) {
    const members = fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), member(depth)), {
      minLength: 1,
      maxLength: 4,
      selector: ([name]) => name,
    })
    return fc.tuple(members, scalar).map(([entries, anchor]) => ({
      kind: 'group',
      members: { ...(needsAnchor && { anchor }), ...Object.fromEntries(entries) },
    }))
  }

  function member(depth) {
    if (depth === 0) return wrap(leaf)
    const list = fc.record({
      kind: fc.constant('list'),
      item: fc.oneof(scalar, recordField, group(depth - 1, true)),
      min: fc.constantFrom(0, 1),
    })
    const union = fc.record({ kind: fc.constant('union'), branches: fc.tuple(scalar, scalar) })
    return fc.oneof(
      { weight: 6, arbitrary: wrap(leaf) },
      { weight: 2, arbitrary: wrap(list) },
      { weight: 1, arbitrary: group(depth - 1, false) },
      {
        weight: 1,
        arbitrary: wrap(
          group(depth - 1, true),
          wrappers.filter((each) => !/default/i.test(each)),
        ),
      },
      { weight: isPortable ? 0 : 1, arbitrary: union },
    )
  }

  return group(2, false)
}

export const portableShapes = createShapes(true)
export const shapes = fc.oneof(portableShapes, createShapes(false))

/** The valid values of a shape. `isTyped` leaves out what an input shows but offers no way to type. */
export function createValues(shape, isTyped = false) {
  const { wrapper, kind } = shape
  const mayBeEmpty = wrapper === undefined || wrapper === 'required' || wrapper === 'default'
  const present = createPresentValues(shape, isTyped, mayBeEmpty ? shape.min : 1)
  // A checkbox has no third state.
  if (wrapper === 'optional' && kind !== 'boolean') return fc.option(present, { nil: undefined, freq: 3 })
  return wrapper?.startsWith('nullable') ? fc.option(present, { freq: 3 }) : present
}

function createPresentValues(shape, isTyped, minItems) {
  switch (shape.kind) {
    case 'text':
      return fc
        .array(fc.constantFrom(...UNITS, ...(shape.isLong ? ['\n', '\n'] : []), ...(shape.max ? [] : ['😀'])), {
          minLength: 1,
          maxLength: 8,
        })
        .map((units) => units.join('').slice(0, shape.max))
        .map((text) => (shape.keepsSpaces ? text : text.trim()))
        .filter((text) => text.trim() !== '' && [...text].length >= shape.min)
    case 'pattern':
      return PATTERNS[shape.pattern].value
    case 'email':
      return fc.constantFrom('ada@example.com', 'first.last+tag@mail.example.org', 'A_1@Example.COM')
    case 'number': {
      const { step, min = -1000, max = 1000 } = shape
      if (step === undefined) return fc.double({ min, max, noNaN: true }).map((number) => number + 0)
      return fc.integer({ min: Math.ceil(min / step), max: Math.floor(max / step) }).map((count) => count * step + 0)
    }
    case 'bigint':
      return fc.bigInt({ min: -(2n ** 70n), max: 2n ** 70n })
    case 'boolean':
      return fc.boolean()
    case 'choice':
      return fc.constantFrom(...shape.choices)
    case 'day':
      return createDates(86_400_000).map((date) => date.toISOString().slice(0, 10))
    case 'date':
      if (!shape.hasTime) return createDates(86_400_000)
      return isTyped ? createDates(60_000) : fc.oneof(createDates(1), createDates(1000), createDates(3_600_000))
    case 'dateTime': {
      const nearChange = fc
        .tuple(fc.constantFrom(...CLOCK_CHANGES[shape.timeZone]), fc.integer({ min: -70, max: 70 }))
        .map(([change, minutes]) => new Date(Date.parse(change) + minutes * 60_000))
      if (!isTyped) return fc.oneof(nearChange, nearChange, createDates(1), createDates(1000))
      // Of a time that occurs twice, only the first can be typed.
      const isFirst = (date) =>
        [30, 60].every((minutes) => toWallTime(shape, date - minutes * 60_000) !== toWallTime(shape, date))
      return nearChange.filter(isFirst)
    }
    case 'time':
      return fc
        .oneof(createDates(1000), createDates(60_000))
        .map((date) => date.toISOString().slice(11, shape.hasSeconds ? 19 : 16))
    case 'decimal':
      return fc.oneof(
        fc.constantFrom('19.90', '1.250', '0.125', '-0.50', '1000', '12345678901234567890.10'),
        fc.stringMatching(/^-?[1-9]\d{0,5}(\.\d{1,4})?$/),
      )
    case 'multiple':
      return fc.subarray(shape.choices, { minLength: minItems })
    case 'list':
      return fc.array(createValues(shape.item, isTyped), { minLength: minItems, maxLength: 3 })
    case 'union':
      return fc.oneof(...listBranches(shape).map((branch) => createValues(branch, isTyped)))
    case 'group': {
      const members = Object.entries(shape.members).map(([name, member]) => [name, createValues(member, isTyped)])
      const dropAbsent = (value) => Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined))
      return fc.record(Object.fromEntries(members)).map(dropAbsent)
    }
  }
}

const CLOCKS = new Map(
  Object.keys(CLOCK_CHANGES).map((timeZone) => [
    timeZone,
    new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' }),
  ]),
)

export function toWallTime({ timeZone }, date) {
  return CLOCKS.get(timeZone).format(date).replace(' ', 'T')
}

/** The branches of a union give the name `shared` two types, and each has a field of its own. */
export function listBranches({ branches }) {
  return branches.map((shared, index) => ({
    kind: 'group',
    members: {
      type: { kind: 'choice', choices: [`type${index}`] },
      shared,
      [`own${index}`]: { kind: 'number', step: 1, min: 0 },
    },
  }))
}

const createDates = (unit) =>
  fc.integer({ min: Math.ceil(-1e12 / unit), max: Math.floor(4e12 / unit) }).map((count) => new Date(count * unit))

/** The value as a database would return it. */
export function toStored(shape, value) {
  if (value === undefined || value === null) return value
  if (shape.kind === 'list') return value.map((each) => toStored(shape.item, each))
  if (shape.kind === 'group') {
    return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, toStored(shape.members[name], each)]))
  }
  if (shape.kind !== 'day' || shape.storedAs === 'text') return value
  return new Date(shape.storedAs === 'utc' ? value : `${value}T00:00`)
}

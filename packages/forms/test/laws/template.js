// The template that an author would write for a shape, and what a visitor would type into it.
import { listBranches, toWallTime } from './shapes.js'

/** Every list has a spare row, since values have at most three. */
const ROWS = 4
/** Makes a request that of a German visitor, as the validation plugin does. */
export const GERMAN = { [Symbol.for('pagewright.validationLocale')]: () => 'de' }
const join = (name, key) => (name === '' ? key : `${name}[${key}]`)

/** A form shows the controls of all branches, and one text box for the name that they share. */
function mergeBranches(union) {
  const [first, second] = listBranches(union).map(({ members }) => members)
  const type = { kind: 'choice', choices: ['type0', 'type1'] }
  return {
    kind: 'group',
    members: {
      ...first,
      ...second,
      type,
      shared: { kind: 'text', isLong: union.branches.some((each) => each.isLong) },
    },
  }
}

/** With `hasPlaceholders`, each select and group of radio buttons has an empty choice by which a visitor can clear it. */
export function renderForm(form, root, hasPlaceholders) {
  const placeholder = hasPlaceholders ? { placeholder: 'None' } : {}
  const input = (...args) => `<input ${form.attrs(...args)}>`

  function renderControls(shape, name) {
    const ticks = () => shape.choices.map((choice) => input(name, choice)).join('')
    switch (shape.kind) {
      case 'group':
        return Object.entries(shape.members)
          .map(([key, member]) => render(member, join(name, key)))
          .join('')
      case 'union':
        return renderControls(mergeBranches(shape), name)
      case 'list':
        return form
          .rows(name, ROWS)
          .map((row) => render(shape.item, row))
          .join('')
      case 'multiple':
        // ArkType sorts the choices of a schema, and a browser sends them in the order of the page.
        return shape.asSelect ? form.select(name, shape.choices) : ticks()
      case 'choice':
        return shape.asRadios
          ? (hasPlaceholders ? input(name, null) : '') + ticks()
          : form.select(name, undefined, placeholder)
      case 'boolean':
        return shape.wrapper?.startsWith('nullable') ? form.select(name, undefined, placeholder) : input(name)
      case 'date':
        return shape.hasTime && hasPlaceholders ? input(name, { type: 'datetime-local' }) : input(name)
      case 'day':
        return input(name, { type: 'date' })
      default:
        return shape.isLong ? form.textarea(name) : input(name)
    }
  }

  const render = (shape, name) => `${renderControls(shape, name)}${form.message(name)}\n`
  return render(root, '')
}

/** The same form from `field()`, which has to pick every control by itself. */
export function renderFields(form, shape, dayType, name = '') {
  if (shape.kind === 'union') return renderFields(form, mergeBranches(shape), dayType, name)
  if (shape.kind === 'list')
    return form
      .rows(name, ROWS)
      .map((row) => renderFields(form, shape.item, dayType, row))
      .join('')
  if (shape.kind === 'group')
    return Object.entries(shape.members)
      .map(([key, member]) => renderFields(form, member, dayType, join(name, key)))
      .join('')
  const type = shape.kind === 'day' ? dayType : shape.asRadios ? 'radio' : undefined
  return String(form.field(name, { choices: shape.choices, type }))
}

/** The texts to type or choose, by name, so that the form stands for `value`. All else is cleared. */
export function listTyping(shape, value, name = '') {
  switch (shape.kind) {
    case 'group':
      return Object.entries(shape.members).flatMap(([key, member]) => listTyping(member, value?.[key], join(name, key)))
    case 'union':
      return listTyping(mergeBranches(shape), value, name)
    case 'list':
      // The last row stays as the form made it.
      return Array.from({ length: ROWS - 1 }, (_, index) =>
        listTyping(shape.item, value?.[index], join(name, index)),
      ).flat()
    case 'date':
      return [[name, value ? [value.toISOString().slice(0, shape.hasTime ? 16 : 10)] : []]]
    case 'dateTime':
      return [[name, value ? [toWallTime(shape, value)] : []]]
    case 'number':
    case 'decimal': {
      const point = shape.locale && shape.locale !== 'en' ? ',' : '.'
      return [[name, [value ?? []].flat().map((each) => String(each).replace('.', point))]]
    }
    default:
      return [[name, [value ?? []].flat().map(String)]]
  }
}

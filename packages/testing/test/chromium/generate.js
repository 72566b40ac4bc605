import fc from 'fast-check'

export const FORMS_PER_PAGE = 4

const pick = fc.constantFrom
const join = (...parts) =>
  fc.tuple(...parts.map((each) => (typeof each === 'string' ? fc.constant(each) : each))).map((all) => all.join(''))
const many = (part, maxLength) => fc.array(part, { maxLength, size: 'max' }).map((all) => all.join(''))
const oneIn = (count, part) =>
  fc.oneof({ weight: count - 1, arbitrary: fc.constant('') }, typeof part === 'string' ? fc.constant(part) : part)
const attribute = (name, value, count = 2) => oneIn(count, join(` ${name}="`, value, '"'))

const text = many(
  pick('a', 'Z', ' ', '\n', '&#13;', '\t', '&quot;', '&amp;', '=', '+', '%', ',', 'é', '☃', '😀', 'ש', '&nbsp;'),
  4,
)
const number = pick('0', '1', '-4', '2.5', '0.1', '7', '33', '120', 'x')
const value = fc.oneof(
  text,
  number,
  pick('2024-02-29', '2023-02-29', '2020-W53', '2024-07', '10:30:00', '2024-01-01 10:30:00.50', '#A0b1C2'),
)
// text/plain is left to the written cases: Chromium garbles it if a button changes the form's method.
const enctype = pick('multipart/form-data', 'application/x-www-form-urlencoded', 'odd')
const method = pick('post', 'post', 'POST', 'get', '')
const action = pick('', '/to', 'to?a=1', '../up#part', '?only=query')

const name = fc.oneof(pick('a', 'b', 'c[]', '_charset_'), text)
const common = join(' name="', name, '"', oneIn(8, ' disabled'), attribute('form', pick('f0', 'f1', 'none'), 10))
const direction = join(attribute('dirname', pick('dir'), 4), attribute('dir', pick('rtl', 'auto'), 4))
const types =
  'text search tel url email password hidden number date month week time datetime-local color file reset button odd'
const option = join('<option', attribute('value', text), oneIn(3, ' selected'), oneIn(4, ' disabled'), '>', text)
const control = fc.oneof(
  join(
    '<input type=',
    pick(...types.split(' ')),
    common,
    attribute('value', value),
    direction,
    oneIn(4, ' multiple'),
    '>',
  ),
  join('<input type=', pick(...types.split(' ')), common, ' value="', value, '">'),
  join('<input type=range', common, ...['value', 'min', 'max', 'step'].map((each) => attribute(each, number)), '>'),
  join(
    '<input type=',
    pick('checkbox', 'radio'),
    common,
    attribute('value', text),
    pick(' checked', ' checked', ''),
    '>',
  ),
  join('<textarea', common, direction, '>', text, '</textarea>'),
  join(
    '<select',
    common,
    oneIn(3, ' multiple'),
    attribute('size', pick('1', '3'), 4),
    '>',
    many(fc.oneof(option, join('<optgroup', oneIn(2, ' disabled'), '>', many(option, 2), '</optgroup>')), 3),
    '</select>',
  ),
  join(
    pick('<button', '<input type=submit', '<input type=image'),
    common,
    attribute('value', text),
    attribute('formaction', action, 4),
    attribute('formmethod', method, 4),
    attribute('formenctype', enctype, 4),
    '></button>',
  ),
)

const WRAPPERS = [
  ['<fieldset>', '</fieldset>'],
  ['<fieldset disabled>', '</fieldset>'],
  ['<fieldset disabled><legend>', '</legend></fieldset>'],
  ['<legend>', '</legend>'],
  ['<div dir=rtl>', '</div>'],
  ['<table><tr><td>', '</table>'],
  ['<table>', '</table>'],
  ['<template>', '</template>'],
  ['<datalist>', '</datalist>'],
  ['<noscript>', '</noscript>'],
]
const wrap = (content) => fc.tuple(pick(...WRAPPERS), content).map(([[start, end], inside]) => start + inside + end)
const content = many(fc.oneof(control, control, wrap(many(fc.oneof(control, wrap(many(control, 2))), 3))), 14)

function form(index) {
  const start = join(
    `<form data-form=${index} id=f${index} method="`,
    method,
    '"',
    attribute('action', action),
    attribute('enctype', enctype),
    attribute('accept-charset', pick('latin1', 'koi8-r', 'utf-16'), 5),
    '>',
  )
  return fc.oneof(
    join(start, content, '</form>'),
    join('<table>', start, '<tr><td>', content, '</td></tr></form></table>'),
  )
}

/** Pages with several forms, of which some controls belong to another. */
export function generatePages(count, seed) {
  const forms = Array.from({ length: FORMS_PER_PAGE }, (_, index) => form(index))
  return fc.sample(join('<!doctype html>', oneIn(3, '<base href="/base/">'), ...forms), {
    numRuns: count,
    seed,
    unbiased: true,
  })
}

import { BooleanField } from './boolean.ts'
import { ChoiceField } from './choice.ts'
import { DateField } from './date.ts'
import { DateTimeField } from './date-time.ts'
import { DecimalField } from './decimal.ts'
import type { Description } from './description.ts'
import type { Field } from './field.ts'
import { FileField } from './file.ts'
import { GroupField } from './group.ts'
import { isJson, JsonField } from './json.ts'
import { ListField } from './list.ts'
import { BigIntField, NumberField } from './number.ts'
import { TextField, UnknownField } from './text.ts'
import { TimeField } from './time.ts'
import { UnionField } from './union.ts'

/** A schema that contains itself has one description, and so one field, at every depth. */
const fields = new WeakMap<Description, Field>()

export function createField(description: Description): Field {
  let field = fields.get(description)
  if (field === undefined) {
    field = construct(description)
    fields.set(description, field)
  }
  return field
}

function construct(description: Description): Field {
  switch (description.kind) {
    case 'text':
      return description.format === 'time' ? new TimeField(description) : new TextField(description)
    case 'number':
      return description.isExact ? new DecimalField(description) : new NumberField(description)
    case 'bigint':
      return new BigIntField(description)
    case 'boolean':
      return new BooleanField(description)
    case 'date':
      return description.timeZone === undefined ? new DateField(description) : new DateTimeField(description)
    case 'choice':
      return new ChoiceField(description)
    case 'file':
      return new FileField(description)
    case 'list':
      return new ListField(description, createField)
    case 'group':
      return new GroupField(description, createField)
    case 'union':
      return isJson(description) ? new JsonField(description) : new UnionField(description, createField)
    case 'unknown':
      return new UnknownField(description)
  }
}

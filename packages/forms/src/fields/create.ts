import { UsageError } from '../errors.ts'
import type { Description } from './description.ts'
import type { CreateField, Field } from './field.ts'
import type { Kind } from './kind.ts'
import * as kinds from './kinds.ts'

interface FieldClass {
  readonly kind: Kind
  new (description: never, create: CreateField): Field
}

const all: FieldClass[] = Object.values(kinds)
/** Variants come first, so that each is found before the kind whose descriptions it takes over. */
const CLASSES = [...all.filter(({ kind }) => kind.isVariant), ...all.filter(({ kind }) => !kind.isVariant)]

export const KINDS = CLASSES.map(({ kind }) => kind)

type ListedName = (typeof kinds)[keyof typeof kinds]['kind']['name']

function findClass(description: Description): FieldClass {
  // A compile error here means that a kind is missing from `kinds.ts`.
  const name: ListedName = description.kind
  const found = CLASSES.find(({ kind }) => kind.name === name && (kind.isVariant?.(description) ?? true))
  if (found !== undefined) return found
  throw new UsageError(
    `A schema has a field of the unknown kind "${name}". Install the same version of all Pagewright packages.`,
  )
}

export function findKind(description: Description): Kind {
  return findClass(description).kind
}

/** A schema that contains itself has one description, and so one field, at every depth. */
const fields = new WeakMap<Description, Field>()

export function createField(description: Description): Field {
  let field = fields.get(description)
  if (field === undefined) {
    field = new (findClass(description))(description as never, createField)
    fields.set(description, field)
  }
  return field
}

// Describes unions and intersections. Where one kind of field says the same, the result is of that kind: a union of
// literals is a choice.
import { type Description, type Modifiers, type Primitive, UNKNOWN } from './description.ts'

/** A choice of these values. `null`, `undefined` and `''` among them are ways to be blank. */
export function describeLiterals(values: readonly unknown[]): Description {
  const choices = values.filter((value): value is Primitive => /^(string|number|bigint|boolean)$/.test(typeof value))
  const blanks = {
    isNullable: values.includes(null),
    isOptional: values.includes(undefined),
    allowsEmpty: values.includes(''),
  }
  if (choices.length === 0 || choices.some((choice) => typeof choice !== 'boolean')) {
    return { kind: 'choice', choices, ...blanks, needsKey: blanks.isOptional }
  }
  return { kind: 'boolean', only: new Set(choices).size === 1 ? (choices[0] as boolean) : undefined, ...blanks }
}

function listLiterals(description: Description): readonly Primitive[] | undefined {
  if (description.kind === 'choice') return description.choices
  if (description.kind !== 'boolean' || description.words) return undefined
  return description.only === undefined ? [true, false] : [description.only]
}

export function describeUnion(given: readonly Description[]): Description {
  const modifiers: Modifiers = {
    isOptional: given.some((each) => each.isOptional),
    needsKey: given.every((each) => !each.isOptional || each.needsKey),
    isNullable: given.some((each) => each.isNullable),
    allowsEmpty: given.some((each) => each.allowsEmpty),
    getDefault: given.find((each) => each.getDefault)?.getDefault,
    change: given.find((each) => each.change)?.change,
  }
  const all = [...new Set(given.flatMap((each) => (each.kind === 'union' ? each.branches : each)))]
  const literals = [...new Set(all.flatMap((each) => listLiterals(each) ?? []))]
  const others = all.filter((each) => listLiterals(each) === undefined)
  const isOnlyBlank = literals.every((each) => each === '') && others.length > 0
  const branches = isOnlyBlank ? others : [describeLiterals(literals), ...others]

  const [first = UNKNOWN] = branches
  if (branches.length === 1) return { ...first, ...modifiers }
  if (branches.every((each) => each.kind === 'file')) {
    const isOpen = branches.some((each) => each.mediaTypes === undefined)
    return {
      kind: 'file',
      mediaTypes: isOpen ? undefined : branches.flatMap((each) => each.mediaTypes ?? []),
      ...modifiers,
    }
  }
  return { kind: 'union', branches, ...modifiers }
}

/** A value must pass both sides, so the constraints of either are safe to show. */
export function describeIntersection(left: Description, right: Description): Description {
  if (left.kind === 'unknown' || right.kind === 'unknown') return left.kind === 'unknown' ? right : left
  if (left.kind === 'union') return describeUnion(left.branches.map((each) => describeIntersection(each, right)))
  if (right.kind === 'union') return describeIntersection(right, left)

  const modifiers = {
    isOptional: !!left.isOptional && !!right.isOptional,
    isNullable: !!left.isNullable && !!right.isNullable,
    change: left.change ?? right.change,
  }
  if (left.kind !== 'group' || right.kind !== 'group')
    return { ...(right.kind === 'choice' ? right : left), ...modifiers }
  const getMembers = () => {
    const members = new Map(Object.entries(left.getMembers()))
    for (const [name, member] of Object.entries(right.getMembers())) {
      members.set(name, describeIntersection(members.get(name) ?? UNKNOWN, member))
    }
    return Object.fromEntries(members)
  }
  return { ...left, ...modifiers, getMembers, getRest: left.getRest ?? right.getRest }
}

// Finds what a program that was written against one version of an entry point could no longer do with another.

/** The program hands us a value of the type, gets one from us, or only names the type. */
const GIVES = 'gives'
const GETS = 'gets'
const NAMES = 'names'
const OPPOSITE = { [GIVES]: GETS, [GETS]: GIVES }

/**
 * A program may build a value of any type that it can name, as a unit test does, so such a type can gain no required
 * member. These are the exceptions: objects of many methods, which only we make.
 */
const MADE_BY_US = ['Form']

const variants = (type) => type.union?.flatMap(variants) ?? [type]
const show = (type) => (typeof type === 'string' ? type : (type.foreign ?? type.object.replace(/#\d+$/, '')))

/** Whether every value of the simple type `narrow` is also one of `wide`. */
function fits(narrow, wide) {
  if (narrow === wide || narrow === 'never' || wide === 'void') return true
  if ([narrow, wide].includes('computed') || narrow === 'any' || wide === 'any' || wide === 'unknown') return true
  if (typeof narrow !== 'string') return wide === 'object'
  return (wide === 'string' && /^["`]/.test(narrow)) || (wide === 'number' && /^-?\d/.test(narrow))
}

/** Lists the breaks between two results of `describeEntryPoints()` for one entry point, each as "path: what". */
export function findBreaks(before, now) {
  const compared = new Map()

  function compare(old, current, use, path) {
    const [olds, currents] = [variants(old), variants(current)]
    if (olds.length === 1 && currents.length === 1) return compareVariant(olds[0], currents[0], use, path)
    // What a program gets may lose alternatives. What it gives may gain some.
    return use === GETS
      ? currents.flatMap((each) => closest(olds.map((other) => compareVariant(other, each, use, path))))
      : olds.flatMap((each) => closest(currents.map((other) => compareVariant(each, other, use, path))))
  }

  function compareVariant(old, current, use, path) {
    if (use === GETS ? fits(current, old) : fits(old, current)) return []
    const args = () =>
      (old.args ?? []).flatMap((arg, at) => compare(arg, current.args?.[at] ?? arg, use, `${path}<${at}>`))
    if (old.object && current.object) return [...compareObjects(old.object, current.object, use, path), ...args()]
    const [narrow, wide] = use === GETS ? [current, old] : [old, current]
    const isList = narrow.foreign === 'Array' && wide.foreign === 'ReadonlyArray'
    if (isList || (old.foreign && old.foreign === current.foreign)) return args()
    return [use === GETS ? `${path}: may now be ${show(current)}` : `${path}: can no longer be ${show(old)}`]
  }

  function compareObjects(oldId, currentId, use, path) {
    const key = `${oldId} ${currentId} ${use}`
    if (!compared.has(key)) {
      // A type that contains itself is taken to fit while it is being compared.
      compared.set(key, [])
      const [old, current] = [before.objects[oldId], now.objects[currentId]]
      compared.set(key, [
        // A program cannot write an instance of a class with private fields, so what it gives is one that we made.
        ...compareMembers(old.members, current.members, use, path, use !== GETS && !current.isNominal),
        ...compareCalls(old, current, use, path),
      ])
    }
    return compared.get(key)
  }

  function compareMembers(old, current, use, path, isWrittenByProgram) {
    const changed = Object.entries(old).flatMap(([key, type]) => {
      const name = key.replace(/\?$/, '')
      const found = current[name] ?? current[`${name}?`]
      // A member such as `~types` exists only as a type, for `pagewright check` to read.
      return found
        ? compare(type, found, name.startsWith('~') ? GETS : use, `${path}.${name}`)
        : [`${path}.${name}: is gone`]
    })
    const required = Object.keys(current).filter((key) => isWrittenByProgram && !key.endsWith('?') && !(key in old))
    return [...changed, ...required.map((name) => `${path}.${name}: is now required`)]
  }

  function compareCalls(old, current, use, path) {
    if (old.calls.length > 0 && current.calls.length === 0) return [`${path}: can no longer be called`]
    // A function whose type is only named may be ours or the program's.
    if (use === NAMES) return closest([GETS, GIVES].map((each) => compareCalls(old, current, each, path)))
    return old.calls.flatMap((call) => closest(current.calls.map((other) => compareCall(call, other, use, path))))
  }

  function compareCall(old, current, use, path) {
    const params = old.params.flatMap(({ type }, at) =>
      at < current.params.length
        ? compare(type, current.params[at].type, OPPOSITE[use], `${path}(${at})`)
        : [`${path}(${at}): is gone`],
    )
    const required = current.params.flatMap(({ optional }, at) =>
      use === GETS && !optional && (old.params[at] === undefined || old.params[at].optional)
        ? [`${path}(${at}): is now required`]
        : [],
    )
    return [...params, ...required, ...compare(old.returns, current.returns, use, `${path}()`)]
  }

  const breaks = Object.entries({ values: GETS, fastify: GETS, types: NAMES }).flatMap(([kind, use]) =>
    Object.entries(before[kind]).flatMap(([name, type]) => {
      if (!Object.hasOwn(now[kind], name)) return [`${name}: is gone`]
      if (MADE_BY_US.includes(name)) return compare(type, now[kind][name], GETS, name)
      return compare(type, now[kind][name], name.startsWith('FastifyContextConfig.') ? GIVES : use, name)
    }),
  )
  return [...new Set(breaks)]
}

/** Of the results of trying several alternatives, the one with the fewest breaks, or else the deepest. */
function closest(results) {
  const depth = ([first = '']) => first.indexOf(': ')
  return results.toSorted((a, b) => a.length - b.length || depth(b) - depth(a))[0]
}

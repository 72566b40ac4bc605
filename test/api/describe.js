// Turns the declarations of an entry point into plain data, which compare.js can hold against a later version.
import { createRequire } from 'node:module'

// The compiler that builds the packages has no API to ask about types.
const ts = createRequire(new URL('../typescript-5/', import.meta.url))('typescript')
const { TypeFlags, SymbolFlags, ObjectFlags, SignatureKind } = ts

const isOurs = (node) => !node.getSourceFile().fileName.includes('/node_modules/')
const isForeign = (symbol) => symbol?.declarations?.some((node) => !isOurs(node)) ?? false

/**
 * Describes each of `{ name: declarationFile }` as `{ values, types, fastify, objects }`: its exports, what it adds to
 * Fastify's interfaces, and the object types that those refer to by id.
 */
export function describeEntryPoints(files) {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: ['node'] }
  const program = ts.createProgram(Object.values(files), options)
  return Object.fromEntries(Object.entries(files).map(([name, file]) => [name, describeEntryPoint(program, file)]))
}

function describeEntryPoint(program, file) {
  const checker = program.getTypeChecker()
  const { describe, objects } = createDescriber(checker)
  const api = { values: {}, types: {}, fastify: {}, objects }

  for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))) {
    const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
    const isTypeOnly = exported.declarations.some(ts.isTypeOnlyImportOrExportDeclaration)
    if (symbol.flags & SymbolFlags.Value && !isTypeOnly)
      api.values[exported.name] = describe(checker.getTypeOfSymbol(symbol))
    if (symbol.flags & SymbolFlags.Type) api.types[exported.name] = describe(checker.getDeclaredTypeOfSymbol(symbol))
  }

  const folder = file.slice(0, file.lastIndexOf('/dist/') + 1)
  const extended = program
    .getSourceFiles()
    .filter(({ fileName }) => fileName.startsWith(folder))
    .flatMap(({ statements }) =>
      statements.filter((node) => ts.isModuleDeclaration(node) && node.name.text === 'fastify'),
    )
    .flatMap(({ body }) => body.statements.filter(ts.isInterfaceDeclaration))
  for (const { name: owner, members } of extended) {
    for (const { name } of members) {
      api.fastify[`${owner.text}.${name.text}`] = describe(checker.getTypeOfSymbol(checker.getSymbolAtLocation(name)))
    }
  }
  return api
}

/** A type becomes its text, `{ union }`, `{ foreign, args }` if it is not ours, or `{ object, args }`. */
function createDescriber(checker) {
  const objects = {}
  const ids = new Map()
  const openObjects = new Map()
  let openUnions = new Set()

  function describe(type) {
    // A union can contain itself, as the type of a JSON value does.
    if (openUnions.has(type)) return 'computed'
    if (type.isUnion() || type.isTypeParameter()) openUnions.add(type)
    const described = describeOnce(type)
    openUnions.delete(type)
    return described
  }

  function describeOnce(type) {
    if (type.isUnion()) return { union: type.types.filter((each) => !isMarkedOptional(each)).map(describe) }
    if (isMarkedString(type)) return 'string'
    const known = type.isIntersection() ? type.types.filter((each) => !isUnconstrained(each)) : []
    if (known.length === 1) return describe(known[0])
    if (type.isTypeParameter()) return type.getConstraint() ? describe(type.getConstraint()) : 'unknown'
    // What is worked out from a type argument has no structure yet. The tests in test/types cover those.
    if (type.flags & TypeFlags.InstantiableNonPrimitive) return 'computed'
    if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection))) return checker.typeToString(type)

    const isReference = Boolean(type.objectFlags & ObjectFlags.Reference) && !type.isIntersection()
    const args = isReference ? checker.getTypeArguments(type).slice(0, type.target.typeParameters?.length ?? 0) : []
    if (checker.isTupleType(type)) return { foreign: 'tuple', args: args.map(describe) }
    const target = isReference ? type.target : type
    if (target.objectFlags & ObjectFlags.ClassOrInterface && isForeign(target.symbol)) {
      // Fastify's interfaces have many arguments, which nobody writes out.
      const { name } = target.symbol
      return { foreign: name, args: name.startsWith('Fastify') ? [] : args.map(describe) }
    }
    return { object: identify(target), ...(args.length > 0 && target !== type && { args: args.map(describe) }) }
  }

  const isUnconstrained = (type) => type.isTypeParameter() && !type.getConstraint()

  /** The half of `T | (T & void)` that only keeps `undefined` out of an optional member. No value has that type. */
  const isMarkedOptional = (type) => type.isIntersection() && type.types.some(({ flags }) => flags & TypeFlags.Void)

  /** Any string fits `string & { mark?: true }`, and the other way round. */
  function isMarkedString(type) {
    const [first, ...marks] = type.isIntersection() ? type.types : []
    const members = marks.flatMap((mark) => checker.getPropertiesOfType(mark))
    const isOptional = ({ flags }) => flags & SymbolFlags.Optional
    return first?.flags & TypeFlags.String && members.length > 0 && members.every(isOptional)
  }

  function identify(type) {
    if (ids.has(type)) return ids.get(type)
    // A generic type that contains itself is a new type each time, without end.
    const declared = type.aliasSymbol ?? type.symbol ?? type
    if (openObjects.has(declared) && !isForeign(declared)) return openObjects.get(declared)
    const id = `${declared.name?.replace(/^__/, '') ?? 'type'}#${ids.size}`
    ids.set(type, id)
    openObjects.set(declared, id)
    const outerUnions = openUnions
    openUnions = new Set()
    objects[id] = describeObject(type)
    openUnions = outerUnions
    openObjects.delete(declared)
    return id
  }

  function describeObject(type) {
    const members = {}
    for (const member of checker.getPropertiesOfType(type)) {
      // Private members, those under a symbol, and those that come from another library are not ours to promise.
      const isPrivate =
        member.valueDeclaration &&
        ts.getCombinedModifierFlags(member.valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier
      if (isPrivate || /^(#|__@|__#)/.test(member.name) || isForeign(member)) continue
      members[member.name + (member.flags & SymbolFlags.Optional ? '?' : '')] = describe(
        checker.getTypeOfSymbol(member),
      )
    }
    for (const { keyType, type: value } of checker.getIndexInfosOfType(type)) {
      members[`[${checker.typeToString(keyType)}]?`] = describe(value)
    }
    const calls = checker.getSignaturesOfType(type, SignatureKind.Call).map(describeSignature)
    const isNominal = checker.getPropertiesOfType(type).some(({ name }) => /^(#|__#)/.test(name))
    return { members, calls, ...(isNominal && { isNominal }) }
  }

  function describeSignature(signature) {
    const params = signature.parameters.map((param) => ({
      type: describe(checker.getTypeOfSymbol(param)),
      ...(isOptional(param.valueDeclaration) && { optional: true }),
    }))
    return { params, returns: describe(signature.getReturnType()) }
  }

  const isOptional = (node) => node && (node.dotDotDotToken || checker.isOptionalParameter(node))

  return { describe, objects }
}

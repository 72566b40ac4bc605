import type { Location } from 'vscode-languageserver'
import type { Place } from '../files/files.ts'
import { toLocation } from '../files/ranges.ts'
import { TypedTemplates } from '../types/typed-templates.ts'
import type { Cursor } from '../workspace/cursor.ts'
import { isUntyped, listHandovers, listPassedKeys } from './data-flow.ts'
import { findNamedThing } from './named-things.ts'
import { findSlotGivers } from './slots.ts'

export function findDefinitions(cursor: Cursor): Location[] | undefined {
  return cursor.isInCode ? findPlaces(cursor).map((place) => toLocation(cursor.app.files, place)) : undefined
}

function findPlaces(cursor: Cursor): readonly Place[] {
  const { app, template, freeName } = cursor
  const thing = findNamedThing(cursor)
  if (thing) return [thing.find()?.place ?? []].flat()

  const givers = findSlotGivers(cursor)
  if (givers.length > 0) return givers

  const typed = app.typeOf(template)
  const declared = freeName === undefined ? [] : typed.findDefinitions(typed.findReference(template, freeName))
  if (declared.length > 0) return declared
  const passed = freeName === undefined ? [] : findPassed(cursor, freeName)
  return passed.length > 0 ? passed : typed.findDefinitions(typed.toPosition(template, cursor.offset))
}

/** For a template whose data has no type: the calls that pass the name, and the data of the templates that include it. */
function findPassed({ app: { project, types }, template }: Cursor, name: string): Place[] {
  const keys = listPassedKeys(template, project).filter((key) => key.name === name)
  if (keys.length > 0 || !isUntyped(template)) return keys
  const givers = listHandovers(project).flatMap(
    ({ giver, receiver, inherits }) => (receiver === template && inherits && giver) || [],
  )
  const only = [...new Set(givers)]
  const typed = new TypedTemplates(project, types, { only, name })
  const places = only.flatMap((giver) => typed.findDefinitions(typed.findReference(giver, name)))
  return [...new Map(places.map((place) => [`${place.file} ${place.start}`, place])).values()]
}

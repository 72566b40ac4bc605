import type { Resolver } from '@pagewright/templates'
import type { EngineAdapter } from '../engines/adapter.ts'
import type { AdoptedEngine } from '../engines/adopted.ts'
import type { RenderSettings } from '../render/runtime.ts'

/** The settings that finding, compiling and caching templates depend on. */
export interface LoadSettings extends RenderSettings {
  readonly resolver: Resolver
  /** The `engine` option, or undefined if that is absent or is ejs. */
  readonly engine: AdoptedEngine | undefined
  /** Returns the adapter that compiles a file, or undefined for an EJS file. */
  readonly findAdapter: (file: string) => EngineAdapter | undefined
  readonly cache: boolean
  /** How many string templates stay compiled. */
  readonly maxStrings: number
}

import { UnknownNameError } from '../errors.ts'
import type { Frame } from './frame.ts'
import { copyInto, type Data, emptyData, Scope } from './scope.ts'

const MISSING = Symbol('missing')
const NO_VALUES = Object.freeze(emptyData())
const GLOBALS = globalThis as Data

/** Which helpers a lookup may find. */
type Sight = 'none' | 'objects' | 'all'

/**
 * What `with (locals)` does in ejs, for one run of one template. Compiled code tries `values` first and
 * calls in here when that gives nothing; compile/usage.ts says which method it calls.
 *
 * A name is, in order: data, a `var`, one of the names of ejs, a name that this render assigned without
 * declaring it, a helper of the app, a global, a built-in helper.
 */
export class Names {
  /** The nearest data. Once `locals` exists it is `locals`. */
  values: Data
  readonly #frame: Frame
  readonly #scope: Scope
  readonly #bare: boolean
  #locals: Data | undefined
  #vars: Data = NO_VALUES

  constructor(frame: Frame, scope: Scope) {
    this.#frame = frame
    this.#scope = scope
    this.#bare = frame.render.settings.dialect.bareNames
    this.values = this.#bare ? scope.values : NO_VALUES
  }

  /** The template's own copy of its data. It is made when code first could change it or keep it. */
  get locals(): Data {
    if (this.#locals === undefined) {
      this.#locals = this.#scope.flatten()
      if (this.#bare) this.values = this.#locals
    }
    return this.#locals
  }

  /** What an include inherits. */
  get inherited(): Scope {
    const showsChanges = this.#locals !== undefined && this.#frame.render.settings.ejs.unsafePrototypeLocals
    return showsChanges ? new Scope(copyInto(emptyData(), this.locals)) : this.#scope
  }

  read(name: string, line: number): unknown {
    return this.#require(this.#find(name, 'all'), name, line)
  }

  value(name: string, line: number): unknown {
    return this.#require(this.#find(name, 'objects'), name, line)
  }

  optional(name: string): unknown {
    const found = this.#find(name, 'objects')
    return found === MISSING ? undefined : found
  }

  probe(name: string): unknown {
    const found = this.#find(name, 'none')
    return found === MISSING ? undefined : found
  }

  callee(name: string, line: number): unknown {
    const found = this.#require(this.#findCallee(name), name, line)
    if (typeof found !== 'function') throw new TypeError(`${name} is not a function`)
    return found
  }

  /** `include(…)`, which is called often enough to go without a lookup and a bound function. */
  include(line: number, ...args: [name: string, data?: object]): unknown {
    const isHidden = this.#locals !== undefined || this.#scope.hidesInclude
    return isHidden
      ? (this.callee('include', line) as Frame['include'])(...args)
      : this.#frame.include(args[0], args[1])
  }

  optionalCallee(name: string): unknown {
    const found = this.#findCallee(name)
    return found === MISSING ? undefined : found
  }

  /** `locals.name` */
  member(name: string): unknown {
    const { localsName } = this.#frame.render.settings.dialect
    const hider = this.#dataWith(localsName)
    if (hider !== undefined) return (hider[localsName] as Data)[name]
    return (this.#locals ?? this.#scope.holderOf(name))?.[name]
  }

  /** Takes the template's `var`s, before any of its code runs. */
  declare(vars: Data): void {
    this.#vars = vars
    for (const name in vars) {
      if (this.#frame.render.settings.dialect.ownNames.has(name)) vars[name] = this.#own(name)
      // Making `locals` now leaves variable() a single check.
      if (this.#dataWith(name) !== undefined) void this.locals
    }
  }

  /** The object that holds a `var`. */
  variable(name: string): Data {
    const locals = this.#locals
    return locals !== undefined && this.#bare && name in locals ? locals : this.#vars
  }

  hoist(name: string, fn: unknown): void {
    this.#vars[name] = fn
  }

  /** The object that an assignment to `name` goes to. Where ejs would make a global, it belongs to this render. */
  target(name: string, ...oldValue: [unknown] | []): Data {
    if (this.#dataWith(name) !== undefined) return this.locals
    if (Object.hasOwn(this.#vars, name)) return this.#vars
    this.#frame.render.globals ??= emptyData()
    if (oldValue.length > 0) this.#frame.render.globals[name] = oldValue[0]
    return this.#frame.render.globals
  }

  /** A target that is looked up only when it is assigned to, for `{ name = fallback }`, whose fallback runs first. */
  lateTarget(name: string): object {
    return Object.defineProperty({}, 'value', { set: (value) => Reflect.set(this.target(name), name, value) })
  }

  /** `delete name` */
  remove(name: string): boolean {
    const holder = this.target(name)
    return holder !== this.#vars && delete holder[name]
  }

  /** `this`. Where JavaScript gives the global object or nothing, a template gets the helpers. */
  self(value: unknown): unknown {
    const { render } = this.#frame
    const { context } = render.settings.ejs
    if (value !== undefined && value !== globalThis && value !== context) return value
    const owner = (value ?? globalThis) as Data
    return new Proxy(owner, {
      get: (_, name: string) => {
        if (owner === context && name in owner) return bindTo(owner, owner[name])
        const helper = render.settings.helpers.get(name)
        return helper ? helper.resolve(this.#frame) : (render.globals?.[name] ?? owner[name])
      },
      set: (_, name: string, assigned) => {
        if (owner !== context) render.globals ??= emptyData()
        return Reflect.set(owner === context ? owner : (render.globals as Data), name, assigned)
      },
    })
  }

  /** Every name at once, for code in `eval` or in a `with` of the template's own. */
  dynamic(): object {
    return new Proxy(emptyData(), {
      has: (_, name: string) => !name.startsWith('__') || this.#frame.render.settings.dialect.ownNames.has(name),
      get: (_, name) => {
        const found = typeof name === 'string' ? this.#find(name, 'all') : MISSING
        return found === MISSING ? undefined : found
      },
      set: (_, name: string, value) => Reflect.set(this.target(name), name, value),
    })
  }

  #dataWith(name: string): Data | undefined {
    if (!this.#bare) return undefined
    if (this.#locals === undefined) return this.#scope.holderOf(name)
    return name in this.#locals ? this.#locals : undefined
  }

  #find(name: string, sight: Sight): unknown {
    const data = this.#dataWith(name)
    return data === undefined ? this.#findBeyondData(name, sight) : data[name]
  }

  #findCallee(name: string): unknown {
    const data = this.#dataWith(name)
    if (data !== undefined) return bindTo(this.locals, data[name])
    const found = this.#findBeyondData(name, 'all')
    // An object helper may be written as in Laminas: `userInfo().name()`.
    const isObjectHelper = typeof found === 'object' && this.#findBeyondData(name, 'none') === MISSING
    return isObjectHelper ? () => found : found
  }

  #findBeyondData(name: string, sight: Sight): unknown {
    const { globals, settings } = this.#frame.render
    if (this.#vars !== NO_VALUES && Object.hasOwn(this.#vars, name)) return this.#vars[name]
    if (settings.dialect.ownNames.has(name)) return this.#own(name)
    if (globals !== undefined && name in globals) return globals[name]

    const helper = sight === 'none' ? undefined : settings.helpers.get(name)
    if (!helper?.isCustom && name in GLOBALS) return GLOBALS[name]
    if (helper === undefined) return MISSING
    const value = helper.resolve(this.#frame)
    return sight === 'objects' && typeof value === 'function' ? MISSING : value
  }

  #own(name: string): unknown {
    const frame = this.#frame
    if (name === 'include') return frame.include.bind(frame)
    if (name === frame.render.settings.dialect.localsName) return this.locals
    if (name === 'escapeFn') return frame.render.settings.escape
    if (name === '__filename') return frame.template.file
    if (name === '__line') return frame.line
    return frame.output.raw.bind(frame.output)
  }

  #require(found: unknown, name: string, line: number): unknown {
    if (found !== MISSING) return found
    if (!this.#frame.render.settings.strictVariables) return undefined
    throw this.#frame.locate(new UnknownNameError(name, name), line)
  }
}

function bindTo(owner: object, value: unknown): unknown {
  return typeof value === 'function' ? Function.prototype.bind.call(value, owner) : value
}

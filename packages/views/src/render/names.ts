import { CollectionError, NoPluginError, UnknownNameError } from '../errors.ts'
import { createFreeName, type FreeName, MISSING } from './free-name.ts'
import type { Frame, Render } from './runtime.ts'
import { safe } from './safe.ts'
import { copyInto, type Data, emptyData, Scope } from './scope.ts'
import { bindTo } from './this-binding.ts'

const NO_VALUES = Object.freeze(emptyData())

const NO_SLOTS = Object.freeze(Object.create(null))

/** Which helpers a lookup may find. `most` leaves out those that are only called. */
type HelperFilter = 'none' | 'objects' | 'most' | 'all'

/** What a template does with a property of `this`. */
export type ThisUsage = 'read' | 'call' | 'assign'

/**
 * Does the name lookups of ejs's `with (locals)`, for one run of one template. Compiled code searches the data itself
 * (compile/lookup.ts), and calls this class for a name that is not there. compile/usage.ts chooses the method.
 *
 * The lookup order is: data, a `var`, a name that ejs defines, a name that this render assigned without declaring it, a
 * helper of the app, a global, a built-in helper.
 */
export class Names {
  readonly #frame: Frame
  /** The render in which the template started. A snippet may run in another, and still has the template's names. */
  readonly #render: Render
  readonly #scope: Scope
  readonly #bare: boolean
  #locals: Data | undefined
  #vars: Data = NO_VALUES

  constructor(frame: Frame) {
    this.#frame = frame
    this.#render = frame.render
    this.#scope = frame.scope
    this.#bare = frame.render.settings.dialect.bareNames
  }

  /** The template's own copy of its data. It is created only when code could modify it or keep a reference to it. */
  get locals(): Data {
    if (this.#locals === undefined) {
      this.#frame.render.reportMissingData(this.#scope)
      this.#locals = this.#scope.flatten()
      if (this.#hasPrototype) Object.setPrototypeOf(this.#locals, Object.prototype)
      this.#frame.scope = new Scope(this.#locals)
    }
    return this.#locals
  }

  /** The data that an included template inherits. */
  get inherited(): Scope {
    const showsChanges = this.#locals !== undefined && this.#hasPrototype
    return showsChanges ? new Scope(copyInto(emptyData(), this.locals)) : this.#scope
  }

  read(name: FreeName, line: number): unknown {
    // Where an unknown name is allowed, `{ url }` means data that may be absent, and not the helper.
    const meansData = name.helper?.hasCommonName && !this.#frame.render.settings.strictVariables
    const found = this.#find(name, meansData ? 'objects' : 'most')
    if (found !== MISSING) return found
    return this.#frame.render.findFallback(name.name) ?? this.#findNoSlots(name) ?? this.#require(found, name, line)
  }

  /** `slots` is data only where a slot was given, so that a template with optional data of that name finds none. */
  #findNoSlots({ name }: FreeName): object | undefined {
    if (name !== 'slots' || this.#scope.root !== this.#render.shared) return undefined
    const isComponent = this.#scope.findHolder('body') !== undefined
    return isComponent || this.#frame.render.settings.strictVariables ? NO_SLOTS : undefined
  }

  value(name: FreeName, line: number): unknown {
    return this.#require(this.#find(name, 'objects'), name, line)
  }

  optional(name: FreeName): unknown {
    const found = this.#find(name, 'objects')
    return found === MISSING ? undefined : found
  }

  probe(name: FreeName): unknown {
    const found = this.#find(name, 'none')
    return found === MISSING ? undefined : found
  }

  /** These two also get what the data has, unless that is a function which needs no `locals` as its `this`. */
  callee(name: FreeName, line: number, inData: unknown): unknown {
    const callee = this.#findCallee(name, inData, 'all')
    const plugin = callee === MISSING ? name.helper?.plugin : undefined
    if (plugin) throw this.#frame.locate(new NoPluginError(name.name, plugin), line)
    const found = this.#require(callee, name, line)
    if (typeof found !== 'function') throw new TypeError(`${name.name} is not a function`)
    return found
  }

  optionalCallee(name: FreeName, _line: number, inData: unknown): unknown {
    const found = this.#findCallee(name, inData, 'most')
    return found === MISSING ? undefined : found
  }

  /** `locals.name` */
  member(locals: FreeName, key: FreeName): unknown {
    const shadowing = this.#inData(locals)
    if (shadowing !== MISSING) return (shadowing as Data)[key.name]
    const value = key.inData(this.#frame.scope)
    if (value !== MISSING) return value
    this.#frame.render.reportMissingData(this.#scope)
    return this.#hasPrototype ? ({} as Data)[key.name] : undefined
  }

  /** Declares the template's `var`s, before any of its code runs. */
  declare(vars: Data): void {
    this.#vars = vars
    for (const name in vars) {
      if (this.#frame.render.settings.dialect.ownNames.has(name)) vars[name] = this.#own(name)
      // Creating `locals` now lets variable() get by with a single check.
      if (this.#isData(name)) void this.locals
    }
  }

  /** Returns the object that holds a `var`: `locals` if the data has that name. */
  variable(name: string): Data {
    const locals = this.#locals
    return locals !== undefined && this.#bare && name in locals ? locals : this.#vars
  }

  hoist(name: string, fn: unknown): void {
    this.#vars[name] = fn
  }

  /**
   * Returns the object that an assignment to `name` writes to. Where ejs would create a global, the value is kept in
   * this render instead.
   */
  target(name: string, ...oldValue: [unknown] | []): Data {
    if (this.#isData(name)) return this.locals
    if (Object.hasOwn(this.#vars, name)) return this.#vars
    this.#render.globals ??= emptyData()
    if (oldValue.length > 0) this.#render.globals[name] = oldValue[0]
    return this.#render.globals
  }

  /**
   * An assignment target that is resolved only when it is written. In `{ name = fallback }`, the fallback must run
   * first.
   */
  lateTarget(name: string): object {
    return Object.defineProperty({}, 'value', { set: (value) => Reflect.set(this.target(name), name, value) })
  }

  /** `delete name` */
  remove(name: string): boolean {
    const holder = this.target(name)
    return holder !== this.#vars && delete holder[name]
  }

  /**
   * Resolves `this`. Where JavaScript would give the global object or undefined, a template gets an object with the
   * helpers. What the render has assigned hides a helper, as in ejs, except that a call skips what is no function.
   */
  self(value: unknown, usage: ThisUsage): unknown {
    const render = this.#render
    const { context } = render.settings.ejs
    if (value !== undefined && value !== globalThis && value !== context) return value
    const owner = (value ?? globalThis) as Data
    return new Proxy(owner, {
      get: (_, name: string) => {
        if (owner === context && name in owner) return bindTo(owner, owner[name])
        const { globals } = render
        if (globals !== undefined && name in globals && (usage !== 'call' || typeof globals[name] === 'function'))
          return globals[name]
        // `this.date ??= 'd'` has to assign, so it must not see the helper.
        const helper = usage === 'assign' ? undefined : render.settings.helpers.get(name)
        const found = helper ? helper.resolve(this.#frame) : MISSING
        return found === MISSING ? (render.globals?.[name] ?? owner[name]) : found
      },
      set: (_, name: string, assigned) => {
        if (owner !== context) render.globals ??= emptyData()
        return Reflect.set(owner === context ? owner : (render.globals as Data), name, assigned)
      },
      has: (_, name) => name in owner || name in (render.globals ?? NO_VALUES),
      deleteProperty: (_, name) => Reflect.deleteProperty(owner === context ? owner : (render.globals ?? {}), name),
    })
  }

  /** Returns an object for `with` that resolves any name, for a template that uses `eval` or its own `with`. */
  dynamic(): object {
    const { settings } = this.#frame.render
    return new Proxy(emptyData(), {
      has: (_, name: string) => !name.startsWith('__') || settings.dialect.ownNames.has(name),
      get: (_, name) => {
        if (typeof name !== 'string') return undefined
        const freeName = createFreeName(settings, name)
        const inData = this.#inData(freeName)
        const found = inData === MISSING ? this.#find(freeName, 'all') : inData
        return found === MISSING ? this.#findNoSlots(freeName) : found
      },
      set: (_, name: string, value) => Reflect.set(this.target(name), name, value),
    })
  }

  get #hasPrototype(): boolean {
    return Boolean(this.#frame.render.settings.ejs.unsafePrototypeLocals)
  }

  #inData(name: FreeName): unknown {
    return this.#bare ? name.inData(this.#frame.scope) : MISSING
  }

  #isData(name: string): boolean {
    return this.#bare && this.#frame.scope.findHolder(name) !== undefined
  }

  #find(name: FreeName, filter: HelperFilter): unknown {
    const found = this.#findBeyondData(name, filter)
    if (found === MISSING) this.#frame.render.reportMissingData(this.#scope)
    return found
  }

  #findCallee(name: FreeName, value: unknown, filter: HelperFilter): unknown {
    // In Express, `layout: false` is passed with the data. It must not shadow the `layout()` helper.
    const isOption = value === false && name.name === 'layout' && this.#frame.render.options.layout === false
    if (value !== MISSING && !isOption) return typeof value === 'function' ? bindTo(this.locals, value) : value
    const found = this.#find(name, filter)
    // A helper that is an object can also be called, as in PHP's Laminas framework: `userInfo().name()`.
    const isObjectHelper = typeof found === 'object' && this.#findBeyondData(name, 'none') === MISSING
    const callee = isObjectHelper ? () => found : found
    const { render } = this.#frame
    const mayBeHidden = this.#render.globals !== undefined || Object.hasOwn(this.#vars, name.name)
    if (name.slot >= 0 && typeof callee === 'function' && !mayBeHidden && render.escaping === 'html')
      render.callees[name.slot] = callee
    return callee
  }

  #findBeyondData({ name, isOwn, helper, global }: FreeName, filter: HelperFilter): unknown {
    const { globals } = this.#render
    if (this.#vars !== NO_VALUES && Object.hasOwn(this.#vars, name)) return this.#vars[name]
    if (isOwn) return this.#own(name)
    if (globals !== undefined && name in globals) return globals[name]

    const seesHelper = helper !== undefined && filter !== 'none' && (filter === 'all' || !helper.isOnlyCalled)
    const found = seesHelper && helper.isCustom ? undefined : global()
    if (found !== undefined) return found
    if (!seesHelper) return MISSING
    const value = helper.resolve(this.#frame)
    return filter === 'objects' && typeof value === 'function' ? MISSING : value
  }

  #own(name: string): unknown {
    const frame = this.#frame
    if (name === 'include') return (included: string, data?: object) => frame.include(included, data)
    if (name === frame.render.settings.dialect.localsName) return this.locals
    if (name === 'escapeFn') return frame.render.escape
    if (name === '__filename') return frame.template.file
    if (name === '__line') return frame.line
    return frame.output.raw.bind(frame.output)
  }

  #require(found: unknown, { name }: FreeName, line: number): unknown {
    if (found !== MISSING) return found
    const { render } = this.#frame
    if (!render.settings.strictVariables || name in globalThis) return undefined
    // Laminas calls the page `content`. It comes last, because pages often have data of that name.
    if (name === 'content' && render.isInLayout) return safe(String(render.content))
    const { values } = this.#scope
    const hasList = 0 in values || Array.isArray(values.collection)
    throw this.#frame.locate(hasList ? new CollectionError(name, name, name) : new UnknownNameError(name, name), line)
  }
}

/** A template's file and its text. */
export interface TemplateFile {
  readonly file: string
  readonly text: string
}

/** Lets another template engine render the files of one extension. */
export interface EngineAdapter {
  /**
   * Compiles a file. `load` finds what it includes, by the rules of `include()` as used in the file `from`.
   * The data of the returned function has `helpers`, the helpers of that render.
   */
  compile(
    template: TemplateFile,
    load: (name: string, from: string) => TemplateFile,
  ): (data: Record<string, unknown>) => string | Promise<string>
}

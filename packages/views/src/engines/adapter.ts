/** A template's file and its text. */
export interface TemplateFile {
  readonly file: string
  readonly text: string
}

/** Lets another template engine render the files of one extension. */
export interface EngineAdapter {
  /**
   * Compiles a file. `load` finds an included file, as `include(name)` would in the file `from`. The returned function
   * is called with the template's data, in which `helpers` holds the helpers of that render.
   */
  compile(
    template: TemplateFile,
    load: (name: string, from: string) => TemplateFile,
  ): (data: Record<string, unknown>) => string | Promise<string>
}

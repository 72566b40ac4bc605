const IMPORT = /^import \{([^}\n]*)\} from "(node:(?:crypto|fs|http|module|util|worker_threads))";$/gm

/**
 * A plugin for the build. An `import` of one of these modules reads all its exports, also those that Node loads only on
 * first use: for `node:http` in Node 22 and later, a whole HTTP client. `process.getBuiltinModule()` does not.
 */
export const builtinModules = {
  name: 'builtin-modules',
  renderChunk: (code) => ({
    code: code.replace(
      IMPORT,
      (_, names, id) => `const {${names.replaceAll(' as ', ': ')}} = process.getBuiltinModule("${id}");`,
    ),
    // Each import stays on its line, so the source map still holds.
    map: null,
  }),
}

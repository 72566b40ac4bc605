import type { Command } from './command.ts'

const app = { value: '<file>', help: 'The module whose default export is the app. Default: app.ts, app.js or app.mjs' }
const anyApp = { ...app, help: 'The module that exports the app, or listens. Default: app.ts, server.js and the like' }
const text = (value: unknown) => value as string | undefined

/** Each command imports its code when it runs, so that it does not load the dependencies of the others. */
export const COMMANDS: Record<string, Command> = {
  new: {
    summary: 'Write a small app into an empty folder',
    argument: '<dir>',
    flags: {
      accounts: { help: 'Write a larger app, with a database, sign-up, logins, mail, and records that users own' },
      from: {
        value: '<spec>',
        help: 'Where npm gets Pagewright: a git URL or a tarball. Default: where this came from',
      },
    },
    run: async (flags, dir) =>
      (await import('../new/new.ts')).createApp(dir, flags.accounts === true, text(flags.from)),
  },
  dev: {
    summary: 'Serve the app, and reload the browser when a file changes',
    flags: {
      app,
      port: { value: '<port>', help: 'Default: PORT, or 3000' },
      host: { value: '<host>', help: 'Default: 127.0.0.1' },
      ignore: { value: '<path>', multiple: true, help: 'A folder or file that is not watched. May be repeated' },
    },
    run: async (flags) =>
      (await import('../dev/dev.ts')).dev(
        text(flags.app),
        text(flags.host),
        text(flags.port),
        flags.ignore as string[] | undefined,
      ),
  },
  build: {
    summary: 'Write dist/, which "node dist/server.js" serves',
    flags: {
      app,
      server: {
        value: '<file>',
        help: 'The module that listens. Default: server.ts or server.js, or else a plain one',
      },
      include: { value: '<path>', multiple: true, help: 'Another file or folder that the app needs. May be repeated' },
      exclude: {
        value: '<path>',
        multiple: true,
        help: 'A folder that is served but is data, such as uploads. May be repeated',
      },
    },
    run: async (flags) =>
      (await import('../build/build.ts')).build({
        app: text(flags.app),
        server: text(flags.server),
        include: (flags.include as string[] | undefined) ?? [],
        exclude: (flags.exclude as string[] | undefined) ?? [],
      }),
  },
  format: {
    summary: 'Format the templates in these folders and files, or in this folder',
    argument: '[paths]',
    takesMany: true,
    flags: { check: { help: 'Change nothing, and fail if a template would change' } },
    run: async (flags, ...paths) => (await import('../format/format.ts')).format(paths, flags.check === true),
  },
  routes: {
    summary: 'List the pages, with their methods, actions and middleware',
    flags: { app: anyApp, json: { help: 'Print JSON' } },
    run: async (flags) => (await import('../routes/routes.ts')).routes(text(flags.app), flags.json === true),
  },
  check: {
    summary: 'Check the templates of the app, or any folders and files of EJS without their app',
    argument: '[paths]',
    takesMany: true,
    flags: { app: anyApp, strict: { help: 'Fail on warnings too' } },
    async run(flags, ...paths) {
      const { check, checkPaths } = await import('../check/check.ts')
      const [file, isStrict] = [text(flags.app), flags.strict === true]
      return paths.length > 0 ? checkPaths(paths, file, isStrict) : check(file, isStrict)
    },
  },
}

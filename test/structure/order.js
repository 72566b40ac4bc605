// The map of the source: what each part does, and which imports are allowed. A new folder needs a line here, with its job.

/** The packages of ours that a package may import. */
export const MAY_IMPORT = {
  core: [],
  forms: ['core'],
  templates: ['core'],
  views: ['core', 'templates', 'templates/parse'],
  analysis: ['core', 'core/tools', 'templates', 'templates/parse'],
  launcher: ['core', 'core/tools'],
  cli: ['core', 'core/tools', 'templates', 'analysis', 'launcher'],
  'language-server': ['core', 'core/tools', 'templates', 'templates/parse', 'analysis', 'launcher'],
}
/** What every other package may import. */
export const LIBRARIES = ['core', 'forms/internal']

/** The folders of each package, and the files at its top. A part imports only those that come after it. */
export const ORDER = {
  core: [
    'tools.ts', // A second entry, for the tools. No plugin imports it.
    'tools/', // The description of an app, its source files, and `UsageError`, which is printed without a stack.
    'streaming.ts', // What a streamed response needs: no buffering on its way, and a signal for a visitor who leaves.
    'off-heap.ts', // Keeps a long page outside V8's heap until it has been sent.
    'harmless-errors.ts', // Keeps what our own aborts cause from ending the process.
    'built-app.ts', // Paths and recorded results, for an app that runs from `dist/`.
    'script-cache.ts', // A bounded cache of what jiti compiles, for pages and for the command.
    'page-files.ts', // What the name of a file in a folder of pages means, for pages and for the tools.
    'stores/', // The store interface that session and drafts share, a store in memory, and the removal of expired records.
    'intl/', // Faster stand-ins for `Intl`'s number formats, date formats and plural rules, and the offsets of time zones.
    'contracts/', // The symbols through which packages find each other, each with its type.
    'schema/', // The only way to call a Standard Schema, with bounds on its issues.
    'errors/', // Turning what was thrown into an error, and source excerpts.
    'http/', // `Accept` and `Accept-Language`, `Vary`, local URLs, noticing that a response has closed, and patching a reply.
    'html/', // Escaping, and `Markup`.
    'promises/', // Values that may be promises, and promises that must not end the process.
    'names/', // Field names such as `rows[0][sku]`, and the nesting of fields by them.
    'duration.ts', // From here on: small helpers.
    'lazy.ts',
    'open-list.ts',
    'options.ts',
    'paths.ts',
    'require.ts',
    'secrets.ts',
    'size.ts',
    'text.ts',
    'text-file.ts',
    'values.ts',
  ],
  forms: [
    'internal.ts', // What pages and validation import. The published package does not export it.
    'create-form.ts', // `createForm`.
    'form/', // The object that a template gets: what each control shows, its attributes and its message, whole fields, and row buttons.
    'record/', // Merges a post with the stored record, by the fingerprints of what its form showed.
    'read/', // Takes a post to a schema, and its issues back to their controls.
    'wording/', // Tells a library's default messages from the app's own, and puts plain words in their place.
    'schemas/', // Describes the schema of each library.
    'fields/', // Each kind of field has one file, which describes, reads and writes it. Start with `field.ts`.
    'formats/', // Dates, time zones, numbers and patterns, as HTML and locales write them, and the few texts that a form writes itself.
    'errors.ts', // The error code.
  ],
  templates: [
    'parse.ts', // A second entry, for the parser.
    'parse/', // Turns EJS into JavaScript, and that into a syntax tree with its names, printing tags and `await`s. Finds syntax errors.
    'resolve/', // Turns a name into a file inside the template folders.
    'source/', // Reading a template, the ejs options, and adding a file and line to an error.
    'refuse-promise.ts', // Refuses a promise in place of a name or another value.
    'errors.ts', // The error codes, which users know as those of views.
  ],
  views: [
    'plugin.ts', // Puts the rest together.
    'fastify/', // `app.view`, `reply.locals`, sending a page, and the options of `@fastify/view`.
    'renderer/', // Starts renders and owns the caches, for the plugin and for `createRenderer`.
    'settings/', // Validates the options, and builds the resolver and the helpers from them.
    'helpers/', // The built-in helpers, each in one file with its type, and the registry that adds the app's own. `built-in.ts` lists them.
    'assets/', // A bundler's manifest, and the URLs of static files.
    'stream/', // The parts that `defer()` leaves for later, the stream that sends them, and the turns in which they print.
    'browser/', // The script that moves such a part into its place.
    'load/', // Gets the compiled template for a name, and caches it.
    'engines/', // Adapters for Handlebars, Nunjucks, Pug and Eta.
    'compile/', // Rewrites a template's JavaScript into a function that needs no `with`.
    'render/', // The runtime that compiled templates call: data, output, includes and layouts.
    'bytes/', // The draft of a page, in a buffer that all renders share, and its escaping and encoding as UTF-8.
    'promises/', // Refuses promises where nothing can wait, and logs rejections that no template awaited.
    'errors.ts', // The error codes.
  ],
  pages: [
    'plugin.ts', // Puts the rest together.
    'fastify/', // The options, `app.pages`, and the checks that wait until the app is ready.
    'fastify/routes/', // Gives the pages to Fastify's router.
    'error-pages/', // Chooses and shows the answer to an error.
    'respond/', // Takes a request through the steps below.
    'render/', // Step 4: renders the template in its layouts, with views or with the `render` option.
    'render/documents/', // Finishes a rendered XML or iCalendar document, so that a parser accepts it.
    'load/', // Step 3: runs the code of the page and of its layouts, which gives the template's data.
    'input/', // Step 2: checks the query, reads a posted form, and runs its action.
    'middleware/', // Step 1: the cross-site check, subscribers, middleware and guards, for pages and for `pipe()`.
    'timing/', // Measures the steps for `Server-Timing`, and publishes them on a diagnostics channel.
    'fragments/', // Answers htmx and Turbo frames for a page with `fragment`: its forms, redirects and errors.
    'send/', // What every step answers with: sends results, negotiates the format, and adapts responses for htmx and Turbo.
    'site/', // Loads all the pages of one registration.
    'code/', // Imports a code-behind, with Node, jiti or Jest, and turns its three forms into one.
    'match/', // A tree of paths, which alone decides which page takes a URL.
    'scan/', // Finds the files, and pairs templates with their code. A built app has the result in its build.
    'page/', // What a page is, and what its code imports: `definePage`, `action`, `redirect`.
    'browser/', // The script of `form.live()`. `tsconfig.browser.json` checks it, and the build turns it into a string.
    'browser/later/', // A second script, which the first loads on first use.
    'browser/shared/', // Built into both scripts.
    'errors.ts', // The error codes.
  ],
  body: [
    'plugin.ts', // Puts the rest together.
    'fastify/', // The options, the registration of parsers, and the clean-up when a request ends or is refused.
    'formats.ts', // Which content type goes to which parser.
    'multipart/', // Splits a multipart body into fields and files.
    'documents/', // JSON and XML.
    'form/', // URL-encoded forms and queries.
    'files/', // Keeps uploads in memory or in temporary files, and moves them.
    'read/', // Reads the request's stream, decompresses it, and enforces its size limit.
    'text/', // Charsets, percent escapes and header parameters.
    'limits.ts', // The limits and their defaults.
    'errors.ts', // The error codes.
  ],
  session: [
    'plugin.ts', // Puts the rest together, and schedules the cleanup.
    'fastify/', // The hooks that load and save a session, its cookies and caching headers, and `flash()` in templates.
    'conformance/', // The contract of a store, as checks for any test runner.
    'moving/', // The option `from`: reads the sessions of other plugins, and marks in our store which have moved or ended.
    'session/', // `request.session` and `app.sessions`: tracks what a request changes, and writes it.
    'settings/', // The plugin's options, validated and with their defaults.
    'cookie/', // The two cookie formats, their keys, and the cookie's attributes.
    'stores/', // The store interface, and the stores for memory, SQLite, PostgreSQL, Redis and `express-session`.
    'record/', // How ids, field names, values and the settings that issued it are written in a stored session.
    'input/', // Checks of options and arguments: durations, unknown names, and how an invalid value is shown.
    'errors.ts', // The error codes.
  ],
  validation: [
    'plugin.ts', // Puts the rest together.
    'fastify/', // The options, the hooks that check a route's schemas, and the error that they send.
    'form/', // `v.text()`, `v.list()` and `v.form()`: each joins a field of forms to rules, messages and modifiers such as `optional()`.
    'registry/', // Finds rules by name: the built-in ones, the app's own, and those in its container.
    'rules/index.ts', // The list of built-in rules.
    'rules/codes/', // From here to `rules/time/`: the rules, by subject.
    'rules/database/',
    'rules/files/',
    'rules/network/',
    'rules/text/',
    'rules/logic/',
    'rules/numbers/',
    'rules/time/',
    'rules/shared/', // What rules of several subjects need: bounds, callbacks and inner rules.
    'define/', // Turns a definition into a rule factory: `defineRule` for ours, and `defineValidator` for the app's.
    'validator/', // `Validator`, `Rule` and `Chain`, their results, and their JSON Schema.
    'messages/', // Turns an issue into text: catalogues, translation and tokens.
    'options/', // Describes and checks options.
    'values/', // Small helpers.
    'errors.ts', // The error codes.
  ],
  drafts: [
    'plugin.ts', // Puts the rest together, and schedules the renewal of leases and the cleanup.
    'fastify/', // The hooks, the cookie, and the page for a post that could not be kept.
    'request/', // One request: who sent it, its tokens and drafts, and what has come of its post.
    'answers/', // What makes two posts the same, their receipt, and the answer that a repeat gets.
    'kept/', // One browser's drafts and files, their limits, and the tickets that stand for files in a page.
    'files/', // The ids of files, and the folder in which they wait.
    'store/', // Records in a session store, locks, and the total sizes.
    'seal/', // Keys, signatures, encryption, and the token.
    'options.ts', // The options, with their defaults.
    'errors.ts', // The error codes.
  ],
  cache: [
    'plugin.ts', // Puts the rest together.
    'fastify/', // `app.cache`, and the handler and hooks of each route that has `cache`.
    'routes/', // The key of a request, the way of a hit and of a miss, and what may be stored.
    'partials/', // The key of a `cached()` partial, and the calls of its functions.
    'nobody/', // Makes a request of nothing but a key, takes its response, and notes what the app has read of it.
    'response/', // A stored response: its encodings, its holes for nonces and tokens, and sending it.
    'redis/', // A log of invalidations, which each process adds to and polls.
    'store/', // The entries, bounded in bytes, and the renders that are under way.
    'options.ts', // The options and policies.
    'errors.ts', // The error codes.
  ],
  container: [
    'plugin.ts', // Adds `app.container` and `request.container`.
    'fastify/', // Opens a scope for a request on first use, and closes it however the request ends.
    'scope/', // Creates services, and disposes of them in reverse order.
    'definitions/', // The options, turned into one kind of definition, and the check of their dependencies at boot.
    'errors.ts', // The error codes.
  ],
  i18n: [
    'plugin.ts', // Puts the rest together, and offers it to the other plugins as core's `Localization`.
    'fastify/', // The options, and the locale and the headers of a request.
    'translator.ts', // Finds a message and fills it in, and decides what a mistake does.
    'catalogs/', // Reads the files, and orders each locale's fallbacks.
    'message/', // Parses and checks one ICU message with FormatJS, and formats it.
    'errors.ts', // The error codes.
  ],
  express: [
    'fastify/', // `mount()`, which runs a Fastify app as Express middleware, and `fromExpress()`, which runs Express middleware in a pipe.
    'view-engine.ts', // A renderer as an engine for `res.render()`.
    'stream-views.ts', // Lets that engine answer with a stream.
    'connect.ts', // The type of Express and Connect middleware.
  ],
  testing: [
    'client.ts', // `createClient`.
    'fastify/', // Sends one request through `app.inject`, and reads the answer to its end.
    'page/', // The page that a test gets: its text, messages and links.
    'submit/', // Chooses a form and a button, fills in a test's values, and refuses what a visitor could not do.
    'form/', // Forms as the HTML standard has them: who owns a control, what it holds, and what it sends.
    'html/', // Parses a response with parse5, and finds elements with css-select.
    'http/', // Redirects, cookies, a browser's headers, charsets, and the encodings of a form.
    'types.ts', // The public types, which name none of those libraries.
    'errors.ts', // The error codes.
  ],
  analysis: [
    'check.ts', // Finds all the problems of an app or a folder, for `pagewright check`.
    'format/', // The formatter. `format.ts` decides what may change, and checks the result.
    'format/project/', // Finds Prettier and its settings, and reads how other templates and style sheets use a template.
    'format/code/', // Formats tags, scripts and styles with Prettier, and compares syntax trees.
    'format/text/', // Indents elements and blocks.
    'format/source/', // Finds a template's blocks, and the parts in which white space is content.
    'rules/', // One file for each kind of warning.
    'rules/components/', // Slots, sections, and functions that should be snippets.
    'rules/elements/', // Matches start and end tags, through branches and includes.
    'rules/links/', // Compares URLs and page names with the app's routes and files.
    'types/', // Turns templates into TypeScript, and its diagnostics into problems.
    'read/', // Reads a template's tags, names and HTML, the app's scripts, and the names of a form's fields.
    'hosts/', // Finds the templates that something other than our views renders, and what their package tells of that host.
    'problem.ts', // A problem, and its position.
  ],
  launcher: [
    'describe.ts', // These four describe a running app. Each plugin describes itself, through core's inspection contract.
    'inspect.ts',
    'hosts.ts',
    'plugin-folders.ts',
    'with-app.ts', // Starts an app, hands it to a tool and closes it, with one clear error if any of that fails.
    'open.ts', // Finds the Express or Fastify app that a module exports, builds or listens with.
    'start.ts', // Imports the app's module, and registers it with the app's own Fastify.
    'shapes.ts', // Tells what kind of thing a module exports.
    'ports.ts', // Keeps a server that listens off its own port.
    'entry.ts', // Finds the app's module.
    'env.ts', // Loads `.env`.
    'find-vite.ts', // Finds the app's Vite.
    'error-location.ts', // These three notice that the app has failed, and where.
    'uncaught-errors.ts',
    'deadline.ts',
  ],
  cli: [
    'main.ts', // Parses the arguments, runs a command and exits.
    'prettier.ts', // The formatter as a Prettier plugin.
    'commands/', // The list of commands with their flags, and the help.
    'new/', // Copies `starter/`, and for `--accounts` lays `starter-accounts/` over it.
    'format/', // Lists the templates, and writes those that the formatter changes.
    'routes/', // Lists the pages.
    'build/', // Writes `dist/`.
    'build/references/', // Follows `require()`, computed imports and paths from a script's own place, which Rolldown does not.
    'build/packages/', // Leaves installed packages as imports, and reaches the dependencies of a workspace's packages.
    'dev/', // Watches files, restarts the app, reloads the browser and runs Vite's server.
    'check/', // Starts the app, runs its `tsc` for `analysis`, and prints the problems.
    'runtime/', // The module that each build gets a copy of, and the format of what it reads.
    'files/', // Lists files, and follows links.
    'output/', // Formats problems and tables.
  ],
  'language-server': [
    'main.ts', // Parses the arguments.
    'server.ts', // Connects the protocol's messages to the features.
    'lifecycle.ts', // Refuses messages before `initialize` and after `shutdown`.
    'publisher.ts', // Sends diagnostics whenever they change.
    'features/rename/', // Renames, follows data into includes and layouts, and refuses what it cannot follow.
    'features/', // Completion, hover, definitions and diagnostics.
    'workspace/', // Finds a document's app, and keeps what is known of it in step with the editor and the disk.
    'app/', // Starts an app in a child process, takes a snapshot of it, or guesses one from its files.
    'types/', // TypeScript's language service, and positions in the generated module.
    'files/', // Open documents, files on disk, and ranges.
    'syntax/', // Reads half-typed templates, and finds the word or the string at the cursor.
    'typescript.ts', // Loads TypeScript.
  ],
}

import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, type ResolvedOptions } from '../../options/option.ts'
import type { InputSource } from '../../validator/check.ts'
import { toFileInput, toFilePath } from './file-input.ts'
import { namesOption, parseNames } from './names.ts'

const OPTIONS = {
  extension: namesOption('extensions').required(),
  case: flag.or(false),
  allowNonExistentFile: flag.or(false),
}

/** Windows drops dots and spaces at the end of a name, and a NUL ends it early: `a.exe.` is saved as `a.exe`. */
function toSavedName(name: string): string {
  const [saved = ''] = name.split('\0', 1)
  let end = saved.length
  while (saved[end - 1] === '.' || saved[end - 1] === ' ') end--
  return saved.slice(0, end)
}

function createExtensionTest<const Code extends string>(
  options: ResolvedOptions<typeof OPTIONS>,
  mustMatch: boolean,
  missing: Code,
  wrong: Code,
) {
  const fold = (text: string) => (options.case ? text : text.toLowerCase())
  const extensions = parseNames(options.extension).map((extension) => extension.replace(/^\./, ''))
  return {
    tokens: { extension: extensions },
    test(value: unknown, _context: unknown, source: InputSource): Code | undefined {
      const name =
        toFileInput(value, source)?.name ?? (options.allowNonExistentFile ? toFilePath(value, source) : undefined)
      if (name === undefined) return missing
      const saved = fold(toSavedName(name))
      return extensions.some((extension) => saved.endsWith(`.${fold(extension)}`)) === mustMatch ? undefined : wrong
    },
  }
}

/**
 * A file whose name ends in one of the extensions, such as `png` or `tar.gz`. `case` makes the match case-sensitive.
 */
export const fileExtension = defineRule({
  name: 'File\\Extension',
  options: OPTIONS,
  main: 'extension',
  positional: ['extension', 'case'],
  messages: { fileExtensionNotFound: en.fileUnreadable, fileExtensionFalse: en.extension },
  create: (options) => createExtensionTest(options, true, 'fileExtensionNotFound', 'fileExtensionFalse'),
})

/** A file whose name ends in none of the extensions. */
export const fileExcludeExtension = defineRule({
  name: 'File\\ExcludeExtension',
  options: OPTIONS,
  main: 'extension',
  positional: ['extension', 'case'],
  messages: { fileExcludeExtensionNotFound: en.fileUnreadable, fileExcludeExtensionFalse: en.fileType },
  create: (options) => createExtensionTest(options, false, 'fileExcludeExtensionNotFound', 'fileExcludeExtensionFalse'),
})

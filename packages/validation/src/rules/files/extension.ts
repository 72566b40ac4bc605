import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, type Settled } from '../../options/option.ts'
import type { Source } from '../../validator/check.ts'
import { pathOf, subjectOf } from './file-input.ts'
import { namesOf, namesOption } from './names.ts'

const OPTIONS = {
  extension: namesOption('extensions').required(),
  case: flag.or(false),
  allowNonExistentFile: flag.or(false),
}

/** Windows drops dots and spaces at the end of a name, and a NUL ends it early: `a.exe.` is saved as `a.exe`. */
function asSaved(name: string): string {
  const [saved = ''] = name.split('\0', 1)
  let end = saved.length
  while (saved[end - 1] === '.' || saved[end - 1] === ' ') end--
  return saved.slice(0, end)
}

function byExtension<const Code extends string>(
  options: Settled<typeof OPTIONS>,
  mustMatch: boolean,
  missing: Code,
  wrong: Code,
) {
  const fold = (text: string) => (options.case ? text : text.toLowerCase())
  const extensions = namesOf(options.extension).map((extension) => extension.replace(/^\./, ''))
  return {
    tokens: { extension: extensions },
    test(value: unknown, _context: unknown, source: Source): Code | undefined {
      const name = subjectOf(value, source)?.name ?? (options.allowNonExistentFile ? pathOf(value, source) : undefined)
      if (name === undefined) return missing
      const saved = fold(asSaved(name))
      return extensions.some((extension) => saved.endsWith(`.${fold(extension)}`)) === mustMatch ? undefined : wrong
    },
  }
}

/** A file whose name ends in one of the extensions, such as `png` or `tar.gz`. `case` makes case count. */
export const fileExtension = defineRule({
  name: 'File\\Extension',
  options: OPTIONS,
  main: 'extension',
  messages: { fileExtensionNotFound: en.fileUnreadable, fileExtensionFalse: en.extension },
  create: (options) => byExtension(options, true, 'fileExtensionNotFound', 'fileExtensionFalse'),
})

/** A file whose name ends in none of the extensions. */
export const fileExcludeExtension = defineRule({
  name: 'File\\ExcludeExtension',
  options: OPTIONS,
  main: 'extension',
  messages: { fileExcludeExtensionNotFound: en.fileUnreadable, fileExcludeExtensionFalse: en.fileType },
  create: (options) => byExtension(options, false, 'fileExcludeExtensionNotFound', 'fileExcludeExtensionFalse'),
})

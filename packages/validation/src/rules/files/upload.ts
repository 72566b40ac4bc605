import { getAtPath, isPlainObject, toArray } from '@pagewright/core'
import { isEmptyUpload } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { Option } from '../../options/option.ts'

function classifyUpload(value: unknown): 'uploaded' | 'absent' | 'other' {
  if (value === undefined || value === null || value === '' || isEmptyUpload(value)) return 'absent'
  return value instanceof File ? 'uploaded' : 'other'
}

/** One uploaded `File`. A path is never an upload. */
export const fileUploadFile = defineRule({
  name: 'File\\UploadFile',
  messages: { fileUploadFileErrorNoFile: en.file, fileUploadFileErrorAttack: en.file },
  create: () => ({
    test(value) {
      const state = classifyUpload(value)
      return state === 'uploaded'
        ? undefined
        : state === 'absent'
          ? 'fileUploadFileErrorNoFile'
          : 'fileUploadFileErrorAttack'
    },
  }),
})

/**
 * An uploaded `File` or a list of uploads. With `files`, such as a parsed body, the value may be the name of a field in
 * `files`.
 */
export const fileUpload = defineRule({
  name: 'File\\Upload',
  options: { files: new Option<Record<string, unknown>>('an object of uploads by field name', isPlainObject) },
  messages: { fileUploadErrorNoFile: en.file, fileUploadErrorFileNotFound: en.file, fileUploadErrorAttack: en.file },
  create: ({ files }) => ({
    test(value) {
      const isName = files !== undefined && typeof value === 'string'
      const upload = isName ? getAtPath(files, [value]) : value
      if (isName && upload === undefined) return 'fileUploadErrorFileNotFound'
      const states = Array.from(toArray(upload), classifyUpload)
      if (states.includes('other')) return 'fileUploadErrorAttack'
      return states.length === 0 || states.includes('absent') ? 'fileUploadErrorNoFile' : undefined
    },
  }),
})

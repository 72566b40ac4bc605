import { defineAsyncRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { count } from '../../options/option.ts'
import { checkAnyGiven, checkOrder } from '../../options/refuse.ts'
import { chunksOf, encodingOf, headOf, reading } from './file-input.ts'

/** U+FFFD is what a letter of an old code page decodes to, and so it does not end a word. */
const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}'’\ufffd-]*/gu

async function countWords(content: Blob): Promise<number> {
  const decoder = new TextDecoder(encodingOf(await headOf(content, 2)))
  let words = 0
  let isInWord = false
  for await (const chunk of chunksOf(content)) {
    // A letter stands in for the start of a word that the last chunk ended in, and has already counted.
    const text: string = (isInWord ? 'a' : '') + decoder.decode(chunk, { stream: true })
    if (isInWord) words--
    isInWord = false
    for (const match of text.matchAll(WORD)) {
      words++
      isInWord = match.index + match[0].length === text.length
    }
  }
  return words
}

/** A text file with `min` to `max` words. A word is a run of letters and digits, with its apostrophes and hyphens. */
export const fileWordCount = defineAsyncRule({
  name: 'File\\WordCount',
  options: { min: count, max: count },
  main: 'max',
  messages: {
    fileWordCountNotFound: en.fileUnreadable,
    fileWordCountTooLess: en.fewWords,
    fileWordCountTooMuch: en.manyWords,
  },
  tokens: ['count'],
  create({ min, max }, refuse) {
    checkAnyGiven(refuse, { min, max })
    checkOrder(refuse, min, max)
    return {
      test: reading('fileWordCountNotFound', async (content) => {
        const count = await countWords(content)
        if (count < (min ?? 0)) return { code: 'fileWordCountTooLess' as const, tokens: { count } }
        return count > (max ?? count) ? { code: 'fileWordCountTooMuch' as const, tokens: { count } } : undefined
      }),
    }
  },
})

import { defineAsyncRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { checkAnyGiven, checkOrder } from '../../options/checks.ts'
import { count } from '../../options/option.ts'
import { createContentTest, detectEncoding, readChunks, readStart } from './file-input.ts'

/** A letter in a legacy encoding decodes to U+FFFD, so that character does not end a word. */
const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}'’\ufffd-]*/gu

async function countWords(content: Blob): Promise<number> {
  const decoder = new TextDecoder(detectEncoding(await readStart(content, 2)))
  let words = 0
  let isInWord = false
  for await (const chunk of readChunks(content)) {
    // If the last chunk ended inside a word, "a" represents the start of that word, which is already counted.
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
  positional: ['min', 'max'],
  messages: {
    fileWordCountNotFound: en.fileUnreadable,
    fileWordCountTooLess: en.fewWords,
    fileWordCountTooMuch: en.manyWords,
  },
  tokens: ['count'],
  create({ min, max }, rejectOption) {
    checkAnyGiven(rejectOption, { min, max })
    checkOrder(rejectOption, min, max)
    return {
      test: createContentTest('fileWordCountNotFound', async (content) => {
        const count = await countWords(content)
        if (count < (min ?? 0)) return { code: 'fileWordCountTooLess' as const, tokens: { count } }
        return count > (max ?? count) ? { code: 'fileWordCountTooMuch' as const, tokens: { count } } : undefined
      }),
    }
  },
})

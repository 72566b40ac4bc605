import { require } from '@pagewright/core'
import type { imageSize } from 'image-size'
import { defineAsyncRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { checkOrder } from '../../options/checks.ts'
import { count } from '../../options/option.ts'
import { detectType } from './detect-type.ts'
import { createContentTest, readStart } from './file-input.ts'

const KB = 1024
/** The library reads the tags of a TIFF until it meets an empty one, and fails if the file ends first. */
const EMPTY_TIFF_TAG = Buffer.alloc(20)

function tryToMeasure(measure: typeof imageSize, head: Buffer): { width: number; height: number } | undefined {
  try {
    const { width, height, orientation = 1 } = measure(head)
    if (!(width > 0 && height > 0)) return undefined
    // Cameras store a portrait photo sideways, with an EXIF orientation that tells viewers to rotate it.
    return orientation >= 5 ? { width: height, height: width } : { width, height }
  } catch {
    return undefined
  }
}

async function readDimensions(content: Blob) {
  const type = await detectType(content)
  if (!type?.startsWith('image/')) return undefined
  const { imageSize }: typeof import('image-size') = require('image-size')
  const isTiff = type === 'image/tiff'
  // The size is near the start, but metadata may come first, and a TIFF may have it at the very end.
  const reads = type === 'image/svg+xml' ? [4 * KB] : [64 * KB, (isTiff ? 64 : 4) * KB * KB]
  for (const bytes of reads) {
    const head = await readStart(content, bytes)
    const isWhole = bytes >= content.size
    const dimensions = tryToMeasure(imageSize, isWhole && isTiff ? Buffer.concat([head, EMPTY_TIFF_TAG]) : head)
    if (dimensions || isWhole) return dimensions
  }
  return undefined
}

/** An image whose width and height, as it is displayed, are in range. */
export const fileImageSize = defineAsyncRule({
  name: 'File\\ImageSize',
  options: { minWidth: count, maxWidth: count, minHeight: count, maxHeight: count },
  positional: ['minWidth', 'minHeight', 'maxWidth', 'maxHeight'],
  messages: {
    fileImageSizeNotReadable: en.fileUnreadable,
    fileImageSizeNotDetected: en.image,
    fileImageSizeWidthTooSmall: en.tooNarrow,
    fileImageSizeWidthTooBig: en.tooWide,
    fileImageSizeHeightTooSmall: en.tooLow,
    fileImageSizeHeightTooBig: en.tooHigh,
  },
  tokens: ['width', 'height'],
  create(
    { minWidth = 0, maxWidth = Number.POSITIVE_INFINITY, minHeight = 0, maxHeight = Number.POSITIVE_INFINITY },
    rejectOption,
  ) {
    checkOrder(rejectOption, minWidth, maxWidth, ['minWidth', 'maxWidth'])
    checkOrder(rejectOption, minHeight, maxHeight, ['minHeight', 'maxHeight'])
    return {
      constraints: [{ is: 'mediaTypes', value: ['image/*'] }],
      test: createContentTest('fileImageSizeNotReadable', async (content) => {
        const tokens = await readDimensions(content)
        if (!tokens) return 'fileImageSizeNotDetected' as const
        const breaches = [
          ['fileImageSizeWidthTooSmall', tokens.width < minWidth],
          ['fileImageSizeWidthTooBig', tokens.width > maxWidth],
          ['fileImageSizeHeightTooSmall', tokens.height < minHeight],
          ['fileImageSizeHeightTooBig', tokens.height > maxHeight],
        ] as const
        const findings = breaches.filter(([, isBreached]) => isBreached).map(([code]) => ({ code, tokens }))
        return findings.length > 0 ? findings : undefined
      }),
    }
  },
})

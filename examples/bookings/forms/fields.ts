// The kinds of field that the site's schemas are made of. A message here is a key of the catalogues.
import { mediaTypeOf } from '@pagewright/validation'
import { z } from 'zod'

const IMAGE_TYPES = ['image/png', 'image/jpeg', 'image/webp']

export const text = (max: number) => z.string().trim().min(1).max(max)

export const slug = text(60).regex(/^[a-z0-9]+(-[a-z0-9]+)*$/, 'invalid.slug')

/** Arrives as `19.90`, also from a visitor who writes `19,90`. */
export const price = z
  .string()
  .regex(/^\d{1,4}(\.\d\d?)?$/, 'invalid.price')
  .meta({ format: 'decimal', locale: true })

export const image = z
  .file()
  .max(2 * 2 ** 20)
  .mime(IMAGE_TYPES, 'invalid.image')
  // The type above is only what the browser claims.
  .refine(async (file) => IMAGE_TYPES.includes(await mediaTypeOf(file)), 'invalid.image')

import type { FileTypeResult } from 'file-type'
import { encodingOf, headOf } from './file-input.ts'

export const UNKNOWN_TYPE = 'application/octet-stream'
const HEAD = 16_384

/** Text has no signature. Markup is told apart, because a browser would run the scripts in it. */
function typeOfText(text: string): string {
  const start = text.trimStart()
  if (/^<(?:!doctype html|html|head|body|script|iframe)[\s>]/i.test(start)) return 'text/html'
  if (start.startsWith('<') && /<svg[\s>]/i.test(start)) return 'image/svg+xml'
  if (start.startsWith('<?xml')) return 'application/xml'
  if (/^<(?:!--|(?:a|b|br|div|font|h1|img|p|style|table|title)[\s>])/i.test(start)) return 'text/html'
  if (start.startsWith('<?php')) return 'text/x-php'
  return /^(?:\[\s*)*(?:\{\s*["}]|\[\s*(?:["\]]|(?:-?[\d.]+|true|false|null)\s*[,\]]))/.test(start.slice(0, 200))
    ? 'application/json'
    : 'text/plain'
}

/** Formats whose files may be all text at the start, and whose signatures no sentence begins with. */
const TEXT_WITH_SIGNATURE = /^(?:%PDF|%!|\{\\rtf|!<arch>|BEGIN:V|WEBVTT|-----BEGIN PGP)/

async function signatureOf(content: Blob): Promise<FileTypeResult | undefined> {
  const { fileTypeFromBlob } = await import('file-type')
  // A file that is cut short or damaged makes the library throw.
  return fileTypeFromBlob(content).catch(() => undefined)
}

/** The media type that the content shows, or nothing for an empty file. */
export async function detectType(content: Blob): Promise<string | undefined> {
  if (content.size === 0) return undefined
  const head = await headOf(content, HEAD)
  const text = new TextDecoder(encodingOf(head)).decode(head)
  // Text goes first, or a table that starts with "BMW" would have the signature of a bitmap.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what tells binary from text
  const isText = !/[\0-\x08\x0e-\x19\x1c-\x1f]/.test(text)
  if (isText && !TEXT_WITH_SIGNATURE.test(text)) return typeOfText(text)
  return (await signatureOf(content))?.mime.split(';')[0] ?? (isText ? 'text/plain' : UNKNOWN_TYPE)
}

/** The media type that the content of a file shows, as the rules see it. `file.type` is only what the client claims. */
export async function mediaTypeOf(file: Blob): Promise<string> {
  return (await detectType(file)) ?? UNKNOWN_TYPE
}

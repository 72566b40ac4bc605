import { require } from '@pagewright/core'
import type { FileTypeResult } from 'file-type'
import { detectEncoding, readStart } from './file-input.ts'

export const UNKNOWN_TYPE = 'application/octet-stream'
const HEAD = 16_384

/**
 * Text has no signature, so this looks at how it starts. Markup is detected because a browser would run its scripts.
 */
function detectTextType(text: string): string {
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

/** Formats that can start as plain text, but whose signatures ordinary text does not start with. */
const TEXT_WITH_SIGNATURE = /^(?:%PDF|%!|\{\\rtf|!<arch>|BEGIN:V|WEBVTT|-----BEGIN PGP)/

async function detectSignature(content: Blob): Promise<FileTypeResult | undefined> {
  const { fileTypeFromBlob }: typeof import('file-type') = require('file-type')
  // A file that is cut short or damaged makes the library throw.
  return fileTypeFromBlob(content).catch(() => undefined)
}

/** Detects the media type from the content. Returns `undefined` for an empty file. */
export async function detectType(content: Blob): Promise<string | undefined> {
  if (content.size === 0) return undefined
  const head = await readStart(content, HEAD)
  const text = new TextDecoder(detectEncoding(head)).decode(head)
  // Text is tested first. Otherwise a CSV file that starts with "BMW" would match the signature of a bitmap.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what tells binary from text
  const isText = !/[\0-\x08\x0e-\x19\x1c-\x1f]/.test(text)
  if (isText && !TEXT_WITH_SIGNATURE.test(text)) return detectTextType(text)
  return (await detectSignature(content))?.mime.split(';')[0] ?? (isText ? 'text/plain' : UNKNOWN_TYPE)
}

/** Detects a file's media type from its content, as the rules do. `file.type` is only what the client claims. */
export async function mediaTypeOf(file: Blob): Promise<string> {
  return (await detectType(file)) ?? UNKNOWN_TYPE
}

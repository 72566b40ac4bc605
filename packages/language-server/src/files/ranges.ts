import type { Location, Range } from 'vscode-languageserver'
import { TextDocument } from 'vscode-languageserver-textdocument'
import type { Span } from '../syntax/words.ts'
import type { Files, Place } from './files.ts'

export function toDocument(text: string): TextDocument {
  return TextDocument.create('', '', 0, text)
}

export function toRange(text: string, { start, end }: Span): Range {
  const document = toDocument(text)
  return { start: document.positionAt(start), end: document.positionAt(end) }
}

export function toLocation(files: Files, place: Place): Location {
  return { uri: files.documents.toUri(place.file), range: toRange(files.read(place.file) ?? '', place) }
}

// The parsers are loaded on first use, so a built app never loads them.
import { lazy, require } from '@pagewright/core'

export const loadEjs = lazy((): typeof import('ejs').default => require('ejs'))
export const loadAcorn = lazy((): typeof import('acorn') => require('acorn'))
export const loadEslintScope = lazy((): typeof import('eslint-scope') => require('eslint-scope'))

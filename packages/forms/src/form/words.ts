import { getLanguage } from '@pagewright/core'

/** The few texts that a form writes itself, in the languages of validation's messages. They are model-translated. */
const WORDS = {
  en: { summary: 'Please correct the following', yes: 'Yes', no: 'No' },
  de: { summary: 'Bitte korrigieren Sie Folgendes', yes: 'Ja', no: 'Nein' },
  es: { summary: 'Corrija lo siguiente', yes: 'Sí', no: 'No' },
  fr: { summary: 'Veuillez corriger ce qui suit', yes: 'Oui', no: 'Non' },
}

export type Words = (typeof WORDS)['en']

export function findWords(locale = 'en'): Words {
  const language = getLanguage(locale)
  return Object.hasOwn(WORDS, language) ? WORDS[language as keyof typeof WORDS] : WORDS.en
}

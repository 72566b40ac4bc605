import { getLanguage } from '@pagewright/core'

/** The few texts that a form writes itself, in the languages of validation's messages. They are model-translated. */
const WORDS = {
  en: {
    summary: 'Please correct the following',
    yes: 'Yes',
    no: 'No',
    required: 'Fill in this field.',
    skippedTime: 'The clocks skip this time on that day. Choose another.',
  },
  de: {
    summary: 'Bitte korrigieren Sie Folgendes',
    yes: 'Ja',
    no: 'Nein',
    required: 'Füllen Sie dieses Feld aus.',
    skippedTime: 'Diese Uhrzeit entfällt an diesem Tag wegen der Zeitumstellung. Wählen Sie eine andere.',
  },
  es: {
    summary: 'Corrija lo siguiente',
    yes: 'Sí',
    no: 'No',
    required: 'Rellene este campo.',
    skippedTime: 'Esa hora no existe ese día por el cambio de hora. Elija otra.',
  },
  fr: {
    summary: 'Veuillez corriger ce qui suit',
    yes: 'Oui',
    no: 'Non',
    required: 'Remplissez ce champ.',
    skippedTime: 'Cette heure n’existe pas ce jour-là, en raison du changement d’heure. Choisissez-en une autre.',
  },
}

export type Words = (typeof WORDS)['en']

export function findWords(locale = 'en'): Words {
  const language = getLanguage(locale)
  return Object.hasOwn(WORDS, language) ? WORDS[language as keyof typeof WORDS] : WORDS.en
}

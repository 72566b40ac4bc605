import { getLanguage } from '@pagewright/core'

/** The few texts that a form writes itself, in the languages of validation's messages. They are model-translated. */
const WORDS = {
  en: {
    summary: 'Please correct the following',
    yes: 'Yes',
    no: 'No',
    required: 'Fill in this field.',
    skippedTime: 'The clocks skip this time on that day. Choose another.',
    rowsLeftOut: 'A list has too many rows, and the last ones are not shown. Go back to see them all.',
  },
  de: {
    summary: 'Bitte korrigieren Sie Folgendes',
    yes: 'Ja',
    no: 'Nein',
    required: 'Füllen Sie dieses Feld aus.',
    skippedTime: 'Diese Uhrzeit entfällt an diesem Tag wegen der Zeitumstellung. Wählen Sie eine andere.',
    rowsLeftOut:
      'Eine Liste hat zu viele Zeilen, die letzten werden nicht angezeigt. Gehen Sie zurück, um alle zu sehen.',
  },
  es: {
    summary: 'Corrija lo siguiente',
    yes: 'Sí',
    no: 'No',
    required: 'Rellene este campo.',
    skippedTime: 'Esa hora no existe ese día por el cambio de hora. Elija otra.',
    rowsLeftOut: 'Una lista tiene demasiadas filas y las últimas no se muestran. Vuelva atrás para verlas todas.',
  },
  fr: {
    summary: 'Veuillez corriger ce qui suit',
    yes: 'Oui',
    no: 'Non',
    required: 'Remplissez ce champ.',
    skippedTime: 'Cette heure n’existe pas ce jour-là, en raison du changement d’heure. Choisissez-en une autre.',
    rowsLeftOut:
      'Une liste a trop de lignes, et les dernières ne sont pas affichées. Revenez en arrière pour les voir toutes.',
  },
}

export const LANGUAGES = Object.keys(WORDS)

export type Words = (typeof WORDS)['en']

export function findWords(locale = 'en'): Words {
  const language = getLanguage(locale)
  return Object.hasOwn(WORDS, language) ? WORDS[language as keyof typeof WORDS] : WORDS.en
}

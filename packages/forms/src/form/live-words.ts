import { getLanguage } from '@pagewright/core'

/** What the script of `form.live()` says. The texts are model-translated. */
const WORDS = {
  en: {
    failed: 'That did not go through. What you typed is still here. Please try again.',
    restored: 'This is what you typed earlier. It may not have been saved.',
    unrestored: 'What you typed earlier could not be brought back. Reload the page to try again.',
    outdated: 'The saved version has changed since. Discard shows it.',
    files: 'Please choose your files again.',
    discard: 'Discard',
  },
  de: {
    failed: 'Das hat nicht geklappt. Ihre Eingaben sind noch da. Bitte versuchen Sie es erneut.',
    restored: 'Das sind Ihre Eingaben von vorhin. Sie sind womöglich nicht gespeichert.',
    unrestored: 'Ihre Eingaben von vorhin ließen sich nicht wiederherstellen. Laden Sie die Seite neu.',
    outdated: 'Die gespeicherte Fassung wurde seitdem geändert. „Verwerfen“ zeigt sie an.',
    files: 'Bitte wählen Sie Ihre Dateien erneut aus.',
    discard: 'Verwerfen',
  },
  es: {
    failed: 'No se ha podido completar. Lo que escribió sigue aquí. Inténtelo de nuevo.',
    restored: 'Esto es lo que escribió antes. Puede que no se haya guardado.',
    unrestored: 'No se ha podido recuperar lo que escribió antes. Vuelva a cargar la página.',
    outdated: 'La versión guardada ha cambiado desde entonces. «Descartar» la muestra.',
    files: 'Vuelva a elegir sus archivos.',
    discard: 'Descartar',
  },
  fr: {
    failed: 'L’envoi n’a pas abouti. Votre saisie est toujours là. Veuillez réessayer.',
    restored: 'Voici votre saisie précédente. Elle n’a peut-être pas été enregistrée.',
    unrestored: 'Votre saisie précédente n’a pas pu être rétablie. Rechargez la page pour réessayer.',
    outdated: 'La version enregistrée a changé depuis. « Abandonner » l’affiche.',
    files: 'Veuillez choisir à nouveau vos fichiers.',
    discard: 'Abandonner',
  },
}

export function findLiveWords(locale = 'en'): (typeof WORDS)['en'] {
  const language = getLanguage(locale)
  return Object.hasOwn(WORDS, language) ? WORDS[language as keyof typeof WORDS] : WORDS.en
}

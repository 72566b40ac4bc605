// The last resort for a post that could not be kept, or whose form is gone: the visitor gets their text, to copy it.
import { escapeHtml, getLanguage } from '@pagewright/core'
import { listFiles } from '@pagewright/forms/internal'
import { listTexts, pickTyped } from '../kept/typed.ts'

/** They are model-translated. */
const WORDS = {
  en: {
    title: 'What you entered has not been saved',
    notKept: 'We could not keep it for you either. Copy it from here, or go back to the form, before you go on.',
    gone: 'What you were editing is no longer there. Copy your text from here before you go on.',
    next: 'Go on',
  },
  de: {
    title: 'Ihre Eingaben wurden nicht gespeichert',
    notKept:
      'Wir konnten sie auch nicht für Sie aufbewahren. Kopieren Sie sie von hier oder gehen Sie zum Formular zurück, bevor Sie fortfahren.',
    gone: 'Was Sie bearbeitet haben, gibt es nicht mehr. Kopieren Sie Ihren Text von hier, bevor Sie fortfahren.',
    next: 'Fortfahren',
  },
  es: {
    title: 'Lo que escribió no se ha guardado',
    notKept: 'Tampoco hemos podido conservarlo. Cópielo de aquí o vuelva al formulario antes de continuar.',
    gone: 'Lo que estaba editando ya no existe. Copie su texto de aquí antes de continuar.',
    next: 'Continuar',
  },
  fr: {
    title: 'Votre saisie n’a pas été enregistrée',
    notKept:
      'Nous n’avons pas pu la conserver non plus. Copiez-la d’ici, ou revenez au formulaire, avant de continuer.',
    gone: 'Ce que vous modifiiez n’existe plus. Copiez votre texte d’ici avant de continuer.',
    next: 'Continuer',
  },
}

/** `location` is where the visitor would have been sent, or `''`. */
export function writeNotKeptPage(
  body: Record<string, unknown>,
  reason: 'notKept' | 'gone',
  location: string,
  locale = 'en',
): string {
  const wanted = getLanguage(locale)
  const language = Object.hasOwn(WORDS, wanted) ? (wanted as keyof typeof WORDS) : 'en'
  const { title, [reason]: advice, next } = WORDS[language]
  const entries = [...listTexts(pickTyped(body)), ...listFiles(body).map(({ key, file }) => [key, file.name] as const)]
  const list = entries.map(
    ([name, text]) => `<dt>${escapeHtml(name)}</dt><dd>${escapeHtml(text).replace(/\r?\n/g, '<br>')}</dd>`,
  )
  const link = /^(?:\/|https?:)/.test(location) ? `<p><a href="${escapeHtml(location)}">${next}</a></p>` : ''
  return `<!doctype html>
<html lang="${language}">
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>${title}</title>
<h1>${title}</h1>
<p role="alert">${advice}</p>
<dl>${list.join('')}</dl>
${link}
</html>
`
}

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
    keepFile: 'Keep “{name}”',
    chooseFileAgain: 'Choose “{name}” again. It has not been saved.',
    restored: 'We kept what you entered earlier. It has not been saved yet.',
    discard: 'Discard it',
    conflicts: {
      changed: 'Someone else has changed this to “{value}”. Save again to replace that with what you entered.',
      cleared: 'Someone else has cleared this. Save again to keep what you entered.',
      savedBefore: 'You have already saved “{value}” here. Save again to replace that with what the form has now.',
      fileChanged: 'Someone else has uploaded another file here. Save again to replace it with yours.',
      rowChanged: 'Someone else has changed a row that you removed. It is now “{value}”. Save again to remove it.',
      rowRemoved: 'Someone else has removed this row. Save again to bring it back.',
      reordered: 'Someone else has changed the order of these rows. Save again to keep your order.',
      deleted: 'Someone else has deleted what you are editing. Save again to create it anew.',
    },
    refusals: {
      alreadySent: 'This form has been sent already. Send it again only if you mean to do the same twice.',
      stillSending: 'We are still working on this form from when you first sent it. Wait a moment, and send it again.',
      maybeSent: 'We were interrupted, and cannot tell whether this form arrived. Check that before you send it again.',
      otherUser: 'Another account has logged in since this form was shown. Send it again to go on with that account.',
      unavailable: 'This form cannot be sent just now. Try again in a moment.',
      notKept: 'We could not keep what you entered. It will be lost if you leave this page.',
    },
  },
  de: {
    summary: 'Bitte korrigieren Sie Folgendes',
    yes: 'Ja',
    no: 'Nein',
    required: 'Füllen Sie dieses Feld aus.',
    skippedTime: 'Diese Uhrzeit entfällt an diesem Tag wegen der Zeitumstellung. Wählen Sie eine andere.',
    rowsLeftOut:
      'Eine Liste hat zu viele Zeilen, die letzten werden nicht angezeigt. Gehen Sie zurück, um alle zu sehen.',
    keepFile: '„{name}“ behalten',
    chooseFileAgain: 'Wählen Sie „{name}“ erneut aus. Die Datei wurde nicht gespeichert.',
    restored: 'Wir haben Ihre früheren Eingaben aufbewahrt. Sie sind noch nicht gespeichert.',
    discard: 'Verwerfen',
    conflicts: {
      changed:
        'Jemand anderes hat dies in „{value}“ geändert. Speichern Sie erneut, um es durch Ihre Eingabe zu ersetzen.',
      cleared: 'Jemand anderes hat dieses Feld geleert. Speichern Sie erneut, um Ihre Eingabe zu behalten.',
      savedBefore:
        'Sie haben hier bereits „{value}“ gespeichert. Speichern Sie erneut, um es durch den jetzigen Inhalt zu ersetzen.',
      fileChanged:
        'Jemand anderes hat hier eine andere Datei hochgeladen. Speichern Sie erneut, um sie durch Ihre zu ersetzen.',
      rowChanged:
        'Jemand anderes hat eine Zeile geändert, die Sie entfernt haben. Sie lautet jetzt „{value}“. Speichern Sie erneut, um sie zu entfernen.',
      rowRemoved: 'Jemand anderes hat diese Zeile entfernt. Speichern Sie erneut, um sie wiederherzustellen.',
      reordered:
        'Jemand anderes hat die Reihenfolge dieser Zeilen geändert. Speichern Sie erneut, um Ihre zu behalten.',
      deleted: 'Jemand anderes hat gelöscht, was Sie bearbeiten. Speichern Sie erneut, um es neu anzulegen.',
    },
    refusals: {
      alreadySent:
        'Dieses Formular wurde bereits gesendet. Senden Sie es nur erneut, wenn Sie dasselbe zweimal tun möchten.',
      stillSending: 'Wir bearbeiten dieses Formular noch. Warten Sie einen Moment und senden Sie es dann erneut.',
      maybeSent:
        'Wir wurden unterbrochen und wissen nicht, ob dieses Formular angekommen ist. Prüfen Sie das, bevor Sie es erneut senden.',
      otherUser:
        'Seit dieses Formular angezeigt wurde, hat sich ein anderes Konto angemeldet. Senden Sie es erneut, um mit diesem Konto fortzufahren.',
      unavailable: 'Dieses Formular kann gerade nicht gesendet werden. Versuchen Sie es gleich noch einmal.',
      notKept: 'Wir konnten Ihre Eingaben nicht aufbewahren. Sie gehen verloren, wenn Sie diese Seite verlassen.',
    },
  },
  es: {
    summary: 'Corrija lo siguiente',
    yes: 'Sí',
    no: 'No',
    required: 'Rellene este campo.',
    skippedTime: 'Esa hora no existe ese día por el cambio de hora. Elija otra.',
    rowsLeftOut: 'Una lista tiene demasiadas filas y las últimas no se muestran. Vuelva atrás para verlas todas.',
    keepFile: 'Conservar «{name}»',
    chooseFileAgain: 'Vuelva a elegir «{name}». El archivo no se ha guardado.',
    restored: 'Hemos conservado lo que escribió antes. Aún no se ha guardado.',
    discard: 'Descartar',
    conflicts: {
      changed: 'Otra persona ha cambiado esto a «{value}». Guarde de nuevo para sustituirlo por lo que usted escribió.',
      cleared: 'Otra persona ha vaciado este campo. Guarde de nuevo para conservar lo que usted escribió.',
      savedBefore:
        'Ya ha guardado «{value}» aquí. Guarde de nuevo para sustituirlo por lo que tiene ahora el formulario.',
      fileChanged: 'Otra persona ha subido aquí otro archivo. Guarde de nuevo para sustituirlo por el suyo.',
      rowChanged:
        'Otra persona ha cambiado una fila que usted quitó. Ahora es «{value}». Guarde de nuevo para quitarla.',
      rowRemoved: 'Otra persona ha quitado esta fila. Guarde de nuevo para recuperarla.',
      reordered: 'Otra persona ha cambiado el orden de estas filas. Guarde de nuevo para conservar su orden.',
      deleted: 'Otra persona ha eliminado lo que usted está editando. Guarde de nuevo para volver a crearlo.',
    },
    refusals: {
      alreadySent: 'Este formulario ya se ha enviado. Envíelo de nuevo solo si quiere hacer lo mismo dos veces.',
      stillSending: 'Todavía estamos procesando este formulario. Espere un momento y envíelo de nuevo.',
      maybeSent: 'Hubo una interrupción y no sabemos si este formulario llegó. Compruébelo antes de enviarlo de nuevo.',
      otherUser:
        'Desde que se mostró este formulario se ha iniciado sesión con otra cuenta. Envíelo de nuevo para continuar con esa cuenta.',
      unavailable: 'Ahora mismo no se puede enviar este formulario. Inténtelo de nuevo en un momento.',
      notKept: 'No hemos podido conservar lo que escribió. Se perderá si sale de esta página.',
    },
  },
  fr: {
    summary: 'Veuillez corriger ce qui suit',
    yes: 'Oui',
    no: 'Non',
    required: 'Remplissez ce champ.',
    skippedTime: 'Cette heure n’existe pas ce jour-là, en raison du changement d’heure. Choisissez-en une autre.',
    rowsLeftOut:
      'Une liste a trop de lignes, et les dernières ne sont pas affichées. Revenez en arrière pour les voir toutes.',
    keepFile: 'Conserver « {name} »',
    chooseFileAgain: 'Choisissez de nouveau « {name} ». Le fichier n’a pas été enregistré.',
    restored: 'Nous avons conservé votre saisie précédente. Elle n’est pas encore enregistrée.',
    discard: 'L’abandonner',
    conflicts: {
      changed: 'Quelqu’un d’autre a remplacé ceci par « {value} ». Enregistrez de nouveau pour garder votre saisie.',
      cleared: 'Quelqu’un d’autre a vidé ce champ. Enregistrez de nouveau pour garder votre saisie.',
      savedBefore:
        'Vous avez déjà enregistré « {value} » ici. Enregistrez de nouveau pour le remplacer par le contenu actuel.',
      fileChanged:
        'Quelqu’un d’autre a envoyé un autre fichier ici. Enregistrez de nouveau pour le remplacer par le vôtre.',
      rowChanged:
        'Quelqu’un d’autre a modifié une ligne que vous avez retirée. Elle contient maintenant « {value} ». Enregistrez de nouveau pour la retirer.',
      rowRemoved: 'Quelqu’un d’autre a retiré cette ligne. Enregistrez de nouveau pour la rétablir.',
      reordered: 'Quelqu’un d’autre a changé l’ordre de ces lignes. Enregistrez de nouveau pour garder le vôtre.',
      deleted: 'Quelqu’un d’autre a supprimé ce que vous modifiez. Enregistrez de nouveau pour le recréer.',
    },
    refusals: {
      alreadySent: 'Ce formulaire a déjà été envoyé. Ne le renvoyez que si vous voulez faire deux fois la même chose.',
      stillSending: 'Nous traitons encore ce formulaire. Patientez un instant, puis renvoyez-le.',
      maybeSent:
        'Nous avons été interrompus et ne savons pas si ce formulaire est arrivé. Vérifiez-le avant de le renvoyer.',
      otherUser:
        'Un autre compte s’est connecté depuis l’affichage de ce formulaire. Renvoyez-le pour continuer avec ce compte.',
      unavailable: 'Ce formulaire ne peut pas être envoyé pour le moment. Réessayez dans un instant.',
      notKept: 'Nous n’avons pas pu conserver votre saisie. Elle sera perdue si vous quittez cette page.',
    },
  },
}

export const LANGUAGES = Object.keys(WORDS)

export type Words = (typeof WORDS)['en']

export function findWords(locale = 'en'): Words {
  const language = getLanguage(locale)
  return Object.hasOwn(WORDS, language) ? WORDS[language as keyof typeof WORDS] : WORDS.en
}

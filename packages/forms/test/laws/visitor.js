// Runs in the browser, as `window.visitor`.
export function installVisitor() {
  const getForm = () => document.forms[0]
  const listControls = () => [...document.querySelectorAll('[name]')]

  /** Where the browser cuts or rewrites what is typed, text goes in as keystrokes do. That is too slow for all. */
  function enter(control, texts) {
    const [text = ''] = texts
    if (control.type === 'radio') {
      if (control.value === text) control.checked = true
    } else if (control.type === 'checkbox') {
      control.checked = texts.includes(control.hasAttribute('value') ? control.value : 'true')
    } else if (control.localName === 'select') {
      if (control.multiple) for (const option of control.options) option.selected = texts.includes(option.value)
      else for (const option of control.options) option.selected ||= option.value === text
    } else if (texts.length === 0 || (control.maxLength === -1 && control.type !== 'email')) {
      control.value = text
    } else {
      control.value = ''
      control.focus()
      document.execCommand('insertText', false, text)
    }
  }

  /** Chromium applies `minlength` only after real keystrokes, which would take a round trip for each control. */
  const isTooShort = ({ value, defaultValue, minLength }) =>
    value !== defaultValue && value !== '' && value.length < minLength

  window.visitor = {
    /** Shows a form, types into it, and submits it. Returns what the browser refused, if it did. */
    submit({ html, typing = [], skipsChecks = false }) {
      document.body.innerHTML = html
      const texts = new Map(typing)
      for (const control of listControls()) if (texts.has(control.name)) enter(control, texts.get(control.name))
      const refused = skipsChecks
        ? []
        : listControls().filter((control) => !control.validity.valid || isTooShort(control))
      if (refused.length === 0) HTMLFormElement.prototype.submit.call(getForm())
      return refused.map((control) => `${control.outerHTML} with "${control.value}": ${control.validationMessage}`)
    },

    /** Replaces the form with the one that came back, and describes both. */
    compare(html) {
      const typed = [...new FormData(getForm())]
      document.body.innerHTML = html
      const marked = listControls().filter((control) => control.hasAttribute('aria-invalid'))
      const describe = (control) => document.getElementById(control.getAttribute('aria-describedby'))?.textContent
      const ids = Array.from(document.querySelectorAll('[id]'), ({ id }) => id)
      return {
        typed,
        shown: [...new FormData(getForm())],
        messages: Object.fromEntries(marked.map((control) => [control.name, describe(control) ?? null])),
        text: document.body.textContent,
        hasUniqueIds: new Set(ids).size === ids.length,
      }
    },
  }
}

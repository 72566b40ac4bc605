const form = (content, attributes = 'method=post') => `<form data-form=0 ${attributes}>${content}</form>`
const inputs = (type, values, more = '') =>
  values.map((value) => `<input type=${type} name="${type} ${value}" value="${value}" ${more}>`).join('')
const MULTIPART = 'method=post enctype=multipart/form-data'
const AWKWARD = `<input type=hidden name='a"b&#10;c&#13;d é=&' value="1&#13;2&#10;3&#13;&#10;4 +%&amp;~*'!()€☃😀">
  <input type=file name=empty><input type=hidden name=_charset_><input type=hidden name=_CHARSET_ value=x><input name=_charset_>`
const upload = { name: 'a "é".txt', mimeType: 'text/plain', buffer: Buffer.from('one\ntwo\r') }
const file = new File([upload.buffer], upload.name, { type: upload.mimeType })

/** Each is a page, or `{ html, headers, submits }`. A submit's `act` does in Chromium what its `values` say. */
export const cases = {
  'disabled controls and fieldsets': form(`<input name=a disabled><input name=b readonly value=1><input value=nameless>
    <fieldset disabled name=set><p><legend><input name=c></legend></p><legend><input name=d><fieldset disabled><input name=e></fieldset></legend>
    <legend><input name=f></legend><input name=g><fieldset><legend><input name=h></legend></fieldset></fieldset>`),
  'the form attribute': `<input name=before form=f><p id=p></p><p id=twice></p>
    ${form('<input name=a form=other><input name=b form=""><input name=c form=p><input name=d form=none><input name=e form=twice>', 'id=f')}
    <form id=other><input name=inside form=f></form><form id=twice></form><button form=f name=after>Go</button>`,
  'templates, datalists, noscript and foreign elements': form(`<template><input name=a></template>
    <datalist><input name=b><select name=b2><option>x</select></datalist><noscript><input name=c></noscript>
    <svg><input name=d /><foreignObject><input name=e></foreignObject></svg><output name=f>1</output><object name=g></object>
    <div hidden><input name=h></div><dialog><input name=i></dialog><div inert><input name=j></div><!-- <input name=k> -->`),
  'a form between the rows of a table':
    '<table><form data-form=0><tr><td><input name=a><input type=hidden name=b></tr><input name=moved></form><tr><td><input name=c></table>',
  'a form that its parent closes': '<div><form data-form=0><input name=a></div><input name=b></form><input name=c>',
  'a form inside a form': form('<input name=a><form action=/inner><input name=b></form><input name=c>'),
  'a form that ends inside a child': '<form data-form=0><div><input name=a></form><input name=b></div><input name=c>',
  selects:
    form(`<select name=empty></select><select name=first><option disabled>a<option>  b \n c&nbsp; <option>d</select>
    <select name=last><option selected>a<option selected value="">b</select><select name=off><option selected disabled>a<option>b</select>
    <select name=group><optgroup disabled><option>a</optgroup><optgroup><option label=x>b</select><select name=box size=2><option>a</select>
    <select name=zero size=0><option>a</select><select name=none multiple><option>a</select><select name=one multiple size=1><option>a</select>
    <select name=many multiple><option selected>a<option selected disabled>b<optgroup disabled><option selected>c</optgroup><option selected>d</select>
    <select name=rich><button><selectedcontent></selectedcontent></button><div><option><b>a</b> b<script>c</script></option></div></select>
    <select name=hidden><option hidden>a<option>b</select>`),
  'checkboxes and radio buttons':
    form(`<input type=checkbox name=a checked><input type=checkbox name=a value="" checked><input type=checkbox name=b>
    <input type=RADIO name=c value=1 checked><input type=radio name=c value=2 checked><input type=radio name=C checked>
    <input type=radio name=d checked><input type=radio name=d checked disabled><input type=radio name=e>`),
  textareas: form(
    '<textarea name=a>\n\none\r\ntwo\rthree&#13;<b>&amp;</b> </textarea><textarea name=b value=x>\r\n</textarea>',
  ),
  'text types': form(
    ['text', 'search', 'tel', 'password', 'url', 'email', 'hidden', 'unknown']
      .map((type) => inputs(type, [' a&#10;b&#13; ', '&#9;a@bücher.example , c&nbsp;']))
      .join('') + inputs('email', [' a@b , c@d ,'], 'multiple'),
  ),
  numbers: form(
    inputs('number', ['1', '-0', '01.50', '.5', '5.', '+5', '1e3', '1E-2', '1e', ' 1', '1,5', '1e999', 'NaN', '0x10']),
  ),
  ranges: form(
    [
      '',
      'min=1 max=10',
      'min=0 max=1 step=0.1',
      'min=5 max=2',
      'step=any',
      'min=-10 max=10 step=3',
      'step=0',
      'max=7 step=5',
    ]
      .map((more) => inputs('range', ['', 'x', '0.25', '2.5', '5.0', '-3', '7', '1000'], more))
      .join(''),
  ),
  colours: form(inputs('color', ['', '#FFAA00', '#fa0', '#ffaa0080', ' #ffaa00 ', 'ffaa00', '#ffaa0'])),
  dates: form(
    inputs('date', [
      '2024-02-29',
      '2023-02-29',
      '0000-01-01',
      '0001-01-01',
      '12024-01-01',
      '2024-1-1',
      '2024-13-01',
      '275760-09-14',
      '2024-01-01T00:00',
    ]) +
      inputs('month', ['2024-12', '2024-13', '2024-01-01']) +
      inputs('week', ['2020-W53', '2021-W53', '2026-W53', '2024-W00', '2024-w01']) +
      inputs('time', ['23:59', '24:00', '1:00', '10:00:00', '10:00:00.120', '10:00:00.1234', '10:00:60']) +
      inputs('datetime-local', [
        '2024-01-01 10:00',
        '2024-01-01T10:00:00',
        '2024-01-01T00:00:00.000',
        '2024-01-01T10:00:00.120',
        '2024-01-01T10:00:30',
        '02024-01-01T10:00',
        '2024-01-01T10:00Z',
        '2024-01-01',
      ]),
  ),
  dirname: {
    html: form(`<input name=a dirname=a.dir><div dir=RTL><textarea name=b dirname=b.dir></textarea><input type=tel name=c dirname=c.dir>
    <input type=hidden name=d dirname=d.dir><input type=number name=e dirname=e.dir><input name=f dir=auto value=x dirname=f.dir>
    <input name=empty dir=auto dirname=empty.dir><input dirname=nameless.dir><input type=hidden name=_charset_ dirname=charset.dir><input name=blank dirname=""></div>
    <input name=g dir=auto value="1 שלום" dirname=g.dir><p dir=auto>مرحبا <input name=h dirname=h.dir></p><input type=checkbox checked name=i dirname=i.dir>
    <button name=j dirname=j.dir></button><input type=submit name=k dirname=k.dir>`),
    submits: [{}, { button: '[name=k]' }],
  },
  buttons: {
    html: form(
      `<button type=button name=a></button><input type=reset name=b><input type=button name=c><button commandfor=x name=command></button>
      <button type=odd name=d>Text</button><input name=between><input type=submit name=e><input type=image name=f value=v><input type=image id=g>
      <button name=h value=1 formaction="other?x=1#y" formmethod=GET></button><button name=i formenctype=text/plain formaction=""></button>
      <button name=j formmethod=put></button><button name=k disabled></button><input type=submit name=l value="" formenctype=odd>`,
      `action=/action ${MULTIPART}`,
    ),
    submits: [{}, { button: '#g' }, ...Array.from('efhijkl', (name) => ({ button: `[name=${name}]` }))],
  },
  'a disabled default button': form('<input name=a><button disabled></button><button></button>'),
  'a base and an action': `<base target=_self><base href="/base/x"><base href="/second/">${form('', 'method=POST action=" to é?a=1#b "')}`,
  'a base and no action': `<base href="/base/">${form('')}`,
  'a GET form': form(AWKWARD, 'action="?dropped=1" enctype=multipart/form-data'),
  'a GET form with a text/plain enctype': form('<input name=a><input name=b>', 'enctype=text/plain'),
  'an empty GET form': form('', ''),
  'an empty multipart form': form('', MULTIPART),
  ...Object.fromEntries(
    ['application/x-www-form-urlencoded', 'Multipart/Form-Data', 'text/plain'].map((enctype) => [
      enctype,
      {
        html: form(`${AWKWARD}<input type=file name=files multiple>`, `method=post enctype=${enctype}`),
        submits: [
          { values: { files: [file, file] }, act: (tab) => tab.setInputFiles('[name=files]', [upload, upload]) },
        ],
      },
    ]),
  ),
  'accept-charset': form(AWKWARD, `${MULTIPART} accept-charset="unknown,latin1 utf-8"`),
  'a charset in the header': {
    html: Buffer.from(form('<input name=a value="\x80\xe9&#9731;">'), 'latin1'),
    headers: { 'content-type': 'text/html; charset="ISO-8859-1"' },
  },
  'a charset in the page': {
    html: Buffer.from(
      `<meta charset=sjis>${form('<input name=a value="\x93\xfa&eacute;"><input type=hidden name=_charset_>')}`,
      'latin1',
    ),
    headers: { 'content-type': 'text/html' },
  },
  'no charset': {
    html: form('<input name=a value=&eacute;><input type=hidden name=_charset_>'),
    headers: { 'content-type': 'text/html' },
  },
  'UTF-16': Buffer.from(`\ufeff${form('<input name=a value=é><input type=hidden name=_charset_>')}`, 'utf16le'),
  'no referrer': { html: form(''), headers: { 'referrer-policy': 'no-referrer' } },
  'a referrer policy in the page': {
    html: `<meta name=referrer content=origin>${form('')}`,
    headers: { 'referrer-policy': 'no-referrer' },
  },
  'rel=noreferrer': form('', 'method=post rel=noreferrer'),
  typing: {
    html: form(`<input name=text><input type=email name=email><input type=email name=odd><input type=url name=url><input type=number name=number>
      <input type=datetime-local name=moment><textarea name=area>old</textarea><select name=select multiple><option selected>a<option>b<option>c</select>
      <input type=checkbox name=box checked><input type=radio name=radio value=1 checked><input type=radio name=radio value=2>`),
    submits: [
      typing(
        {
          text: ' a\nb\r\nc\n',
          email: ' a@Bücher.example ',
          odd: 'ü@bücher.example',
          url: ' /a ',
          number: '1.50',
          moment: '2030-01-01T10:00',
          area: '\na\nb\r\n',
        },
        { select: ['c', 'b'], box: false, radio: 2 },
        async (tab) => {
          await tab.selectOption('select', ['c', 'b'])
          await tab.evaluate(() => {
            for (const input of document.querySelectorAll('[name=box], [value="2"]')) input.click()
          })
        },
      ),
    ],
  },
}

function typing(texts, choices, choose) {
  async function act(tab) {
    for (const [name, text] of Object.entries(texts)) await tab.fill(`[name=${name}]`, text)
    await choose(tab)
  }
  return { values: { ...texts, ...choices }, act }
}

export default { greeting: 'It works.' }

export default { up: true }

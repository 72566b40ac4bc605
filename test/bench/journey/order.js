// What every contender of the journey is given.
export const fields = [
  'name',
  'email',
  'address[street]',
  'address[city]',
  'rows[0][sku]',
  'rows[0][qty]',
  'rows[1][sku]',
  'rows[1][qty]',
]
export const values = ['Ada & Co', 'not an address', '1 Long Street', '', 'BK-1', '2', 'BK-2', '0']
export const MESSAGES = { email: 'Check the address.', required: 'Fill this in.', quantity: 'Order 1 to 99.' }

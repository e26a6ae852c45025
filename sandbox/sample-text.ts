/** `line 1` to `line n`, for sample files whose lines can be told apart. */
export function numbered(count: number, word = 'line'): string {
  return Array.from({ length: count }, (_, index) => `${word} ${index + 1}\n`).join('')
}

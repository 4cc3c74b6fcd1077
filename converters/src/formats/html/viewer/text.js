// Formats numbers as the command's reports do.

const WHOLE = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 })
const ROUNDED = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 6 })

/**
 * Gives six significant digits, or all those before the point.
 * @param {number} number
 */
export function formatNumber(number) {
  return (Math.abs(number) >= 1e5 ? WHOLE : ROUNDED).format(number)
}

/**
 * Gives `1 part` or `2,880 parts`.
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`
}

/**
 * Gives `10 × 20 × 5 mm`, or two sides for something flat.
 * @param {number[]} size
 * @param {string} units
 */
export function formatSize(size, units) {
  // Positions have single precision, so a smaller side is only rounding.
  const noise = Math.max(...size) * 1e-7
  const sides = size.map((side) => (side > noise ? side : 0))
  return `${(sides[2] === 0 ? sides.slice(0, 2) : sides).map(formatNumber).join(' × ')} ${units}`
}

/**
 * Returns a test for texts that hold all the words of a search, in any order and case.
 * @param {string} search
 * @returns {(text: string) => boolean}
 */
export function matcher(search) {
  const words = search.toLowerCase().split(/\s+/)
  return (text) => {
    const lowered = text.toLowerCase()
    return words.every((word) => lowered.includes(word))
  }
}

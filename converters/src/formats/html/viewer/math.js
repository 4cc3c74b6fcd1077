// Vectors, boxes and affine matrices. A matrix is its top three rows, and a box is its least corner followed by
// its greatest.

/** @typedef {number[] | Float64Array} Numbers */

export const AXES = [0, 1, 2]
export const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0]
export const EMPTY_BOX = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity]

/** @type {(a: Numbers, b: Numbers) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]

/** @type {(a: Numbers, b: Numbers) => number[]} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]

/** @type {(from: Numbers, direction: Numbers, distance: number) => number[]} */
export const moved = (from, direction, distance) => AXES.map((axis) => from[axis] + direction[axis] * distance)

/** @type {(a: Numbers, b: Numbers) => number[]} */
export const minus = (a, b) => moved(a, b, -1)

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most)

/** @type {(box: Numbers) => boolean} */
export const isEmptyBox = (box) => !(box[0] <= box[3])

/** @type {(box: Numbers) => number[]} */
export const boxSize = (box) => AXES.map((axis) => Math.max(box[axis + 3] - box[axis], 0))

/** @type {(box: Numbers) => number[]} */
export const boxCenter = (box) => AXES.map((axis) => (isEmptyBox(box) ? 0 : (box[axis] + box[axis + 3]) / 2))

/** @type {(matrix: Numbers) => number[][]} */
const columns = (matrix) => AXES.map((axis) => [matrix[axis], matrix[axis + 4], matrix[axis + 8]])

/** @type {(matrix: Numbers) => number[]} */
export const axisLengths = (matrix) => columns(matrix).map((column) => Math.hypot(...column))

/** @param {Numbers} matrix */
export function determinant(matrix) {
  const [x, y, z] = columns(matrix)
  return dot(cross(x, y), z)
}

/**
 * Returns the matrix that takes the turn out of `matrix` and leaves its stretch, or the identity if `matrix`
 * flattens things.
 * @param {Numbers} matrix
 */
export function unturning(matrix) {
  const [[x, y, z], lengths, volume] = [columns(matrix), axisLengths(matrix), determinant(matrix)]
  if (volume === 0) return IDENTITY
  const rows = [cross(y, z), cross(z, x), cross(x, y)]
  return rows.flatMap((row, axis) => [...row.map((it) => (it * lengths[axis]) / volume), 0])
}

/**
 * Writes the product of two matrices to `product`, which must be neither of them.
 * @param {Numbers} a
 * @param {Numbers} b
 * @param {Numbers} product
 */
export function multiply(a, b, product) {
  for (let row = 0; row < 12; row += 4) {
    for (let column = 0; column < 4; column++) {
      product[row + column] = a[row] * b[column] + a[row + 1] * b[column + 4] + a[row + 2] * b[column + 8]
    }
    product[row + 3] += a[row + 3]
  }
  return product
}

/**
 * Widens `box` to hold another box, which has this size and lies around the origin of `matrix`.
 * @param {Numbers} box
 * @param {Numbers} matrix
 * @param {Numbers} size
 */
export function includePlaced(box, matrix, size) {
  for (const axis of AXES) {
    let reach = 0
    for (const side of AXES) reach += Math.abs(matrix[4 * axis + side] * size[side]) / 2
    box[axis] = Math.min(box[axis], matrix[4 * axis + 3] - reach)
    box[axis + 3] = Math.max(box[axis + 3], matrix[4 * axis + 3] + reach)
  }
}

/**
 * Widens `box` to hold `other`, moved by `offset`.
 * @param {Numbers} box
 * @param {Numbers} other
 * @param {Numbers} [offset]
 */
export function includeBox(box, other, offset) {
  for (const axis of AXES) {
    box[axis] = Math.min(box[axis], other[axis] + (offset?.[axis] ?? 0))
    box[axis + 3] = Math.max(box[axis + 3], other[axis + 3] + (offset?.[axis] ?? 0))
  }
}

// Finds the edges of a mesh that a drawing would have: its creases and its open borders.

/** @import { Geometry } from './scene.js' */

/** The cosine of 29°. As in a PNG picture, a prism of twelve sides gets its edges, and a finer one looks round. */
const CREASE = 0.875

/**
 * Returns two vertices for each edge.
 * @param {Pick<Geometry, 'positions' | 'indices'>} geometry
 */
export function featureEdges({ positions, indices }) {
  const welded = weld(positions)
  const corners = indices.map((vertex) => welded[vertex])
  const normals = triangleNormals(positions, corners)
  const nextCorner = (/** @type {number} */ corner) => (corner % 3 === 2 ? corner - 2 : corner + 1)
  const hasArea = (/** @type {number} */ corner) => !Number.isNaN(normals[corner - (corner % 3)])

  // The edge from each corner to the next goes into a hash table, where it meets that of the neighbouring triangle.
  const table = hashTable(corners.length)
  const isPaired = new Uint8Array(corners.length)
  const edges = []
  for (let corner = 0; corner < corners.length; corner++) {
    const [from, to] = [corners[corner], corners[nextCorner(corner)]]
    const isSameEdge = (/** @type {number} */ other) =>
      (corners[other] === to && corners[nextCorner(other)] === from) ||
      (corners[other] === from && corners[nextCorner(other)] === to)
    const twin = table(mix(Math.min(from, to), Math.max(from, to), 0), corner, isSameEdge)
    if (twin === corner) continue
    isPaired[corner] = isPaired[twin] = 1
    const [a, b] = [corner - (corner % 3), twin - (twin % 3)]
    const cosine = normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2]
    if (cosine < CREASE) edges.push(from, to)
  }
  for (let corner = 0; corner < corners.length; corner++) {
    if (!isPaired[corner] && hasArea(corner)) edges.push(corners[corner], corners[nextCorner(corner)])
  }
  return new Uint32Array(edges)
}

/**
 * Returns for each vertex the first one at the same position. Files repeat a vertex for each colour or normal.
 * @param {Float32Array} positions
 */
function weld(positions) {
  const bits = new Uint32Array(positions.buffer)
  const table = hashTable(bits.length / 3)
  return new Uint32Array(bits.length / 3).map((_, vertex) => {
    const [x, y, z] = [bits[3 * vertex], bits[3 * vertex + 1], bits[3 * vertex + 2]]
    return table(mix(x, y, z), vertex, (it) => bits[3 * it] === x && bits[3 * it + 1] === y && bits[3 * it + 2] === z)
  })
}

/**
 * Returns three numbers for each triangle. A sliver gets NaN, since rounding decides which way it faces.
 * @param {Float32Array} positions
 * @param {Uint32Array} corners
 */
function triangleNormals(positions, corners) {
  const normals = new Float32Array(corners.length)
  for (let first = 0; first < corners.length; first += 3) {
    const [a, b, c] = [3 * corners[first], 3 * corners[first + 1], 3 * corners[first + 2]]
    const [x, y, z] = [positions[a], positions[a + 1], positions[a + 2]]
    const [ux, uy, uz] = [positions[b] - x, positions[b + 1] - y, positions[b + 2] - z]
    const [vx, vy, vz] = [positions[c] - x, positions[c + 1] - y, positions[c + 2] - z]
    const [nx, ny, nz] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx]
    const length = Math.sqrt(nx * nx + ny * ny + nz * nz)
    const isSliver = length <= 1e-6 * (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz)
    const factor = isSliver ? Number.NaN : 1 / length
    normals[first] = nx * factor
    normals[first + 1] = ny * factor
    normals[first + 2] = nz * factor
  }
  return normals
}

/**
 * Makes a set of small numbers, which is several times faster than a `Map` with texts as keys. The result adds an
 * item unless an equal one is there, and returns the one that is there then.
 * @param {number} capacity
 * @returns {(hash: number, item: number, isEqual: (other: number) => boolean) => number}
 */
function hashTable(capacity) {
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity + 2))).fill(-1)
  const mask = slots.length - 1
  return (hash, item, isEqual) => {
    let slot = hash & mask
    while (slots[slot] >= 0 && !isEqual(slots[slot])) slot = (slot + 1) & mask
    if (slots[slot] < 0) slots[slot] = item
    return slots[slot]
  }
}

/** @type {(a: number, b: number, c: number) => number} */
const mix = (a, b, c) => scramble(scramble(scramble(a) + b) + c)

/** @type {(bits: number) => number} */
const scramble = (bits) => {
  const product = Math.imul(bits ^ (bits >>> 16), 0x9e3779b1)
  return product ^ (product >>> 15)
}

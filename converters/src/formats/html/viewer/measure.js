// Measures nodes of an assembly, with all that they hold.

import { AXES, boxSize, determinant, EMPTY_BOX, includePlaced, multiply, unturning } from './math.js'

/** @import { Assembly } from './assembly.js' */
/** @import { Material } from './scene.js' */
/** @import { Numbers } from './math.js' */

/** After this many vertices of turned shapes, their boxes stand for them, so that a click stays quick. */
const MOST_VISITED_VERTICES = 5_000_000

/**
 * Returns the size of a node along its own axes, so that a screw has the same size however it is turned.
 * @param {Assembly} assembly
 * @param {number} top
 */
export function measureSize(assembly, top) {
  const [frame, box] = [unturning(assembly.matrix(top)), [...EMPTY_BOX]]
  const [placed, matrix] = [new Float64Array(12), new Float64Array(12)]
  let [budget, isEstimate] = [MOST_VISITED_VERTICES, false]
  for (let node = top; node < assembly.ends[top]; node++) {
    for (const shape of assembly.part(node).shapes) {
      const { positions, size, vertexCount } = assembly.scene.geometries[shape.geometry]
      multiply(frame, assembly.placeShape(node, shape, placed), matrix)
      const widened = [...box]
      includePlaced(widened, matrix, size)
      // Most shapes lie well inside, and need no closer look.
      if (widened.every((side, index) => side === box[index])) continue
      const isTurned = !keepsAxes(matrix)
      if (isTurned && vertexCount <= budget) {
        budget -= vertexCount
        includePositions(box, matrix, positions)
      } else {
        isEstimate ||= isTurned
        box.splice(0, 6, ...widened)
      }
    }
  }
  return { size: boxSize(box), isEstimate }
}

/**
 * Adds up the volumes of closed meshes and the areas of open ones, and lists the materials.
 * @param {Assembly} assembly
 * @param {number[]} tops
 */
export function measureContents(assembly, tops) {
  const matrix = new Float64Array(12)
  /** @type {Map<string, Material>} */
  const materials = new Map()
  let [volume, area] = [0, 0]
  for (const top of tops) {
    for (let node = top; node < assembly.ends[top]; node++) {
      for (const shape of assembly.part(node).shapes) {
        const [geometry, material] = [assembly.scene.geometries[shape.geometry], assembly.material(node, shape)]
        assembly.placeShape(node, shape, matrix)
        if (geometry.volume !== null) volume += geometry.volume * Math.abs(determinant(matrix))
        else area += geometry.area * Math.abs(matrix[0] * matrix[5] - matrix[1] * matrix[4])
        if (material) materials.set(material.name, material)
      }
    }
  }
  // The factor for areas holds only in a level plane.
  return { volume, area: assembly.isFlat ? area : 0, materials: [...materials.values()] }
}

/**
 * Whether a matrix takes each axis to an axis, so that the box of a shape stays its box.
 * @param {Numbers} matrix
 */
function keepsAxes(matrix) {
  return AXES.every((row) => {
    const [x, y, z] = [Math.abs(matrix[4 * row]), Math.abs(matrix[4 * row + 1]), Math.abs(matrix[4 * row + 2])]
    return x + y + z <= Math.max(x, y, z) * (1 + 1e-12)
  })
}

/**
 * @param {Numbers} box
 * @param {Numbers} matrix
 * @param {Float32Array} positions
 */
function includePositions(box, matrix, positions) {
  for (const axis of AXES) {
    const [x, y, z, offset] = matrix.slice(4 * axis, 4 * axis + 4)
    for (let index = 0; index < positions.length; index += 3) {
      const along = x * positions[index] + y * positions[index + 1] + z * positions[index + 2] + offset
      if (along < box[axis]) box[axis] = along
      if (along > box[axis + 3]) box[axis + 3] = along
    }
  }
}

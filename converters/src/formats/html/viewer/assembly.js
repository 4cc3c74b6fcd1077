// Expands the placements of a scene into nodes, one for each thing in the picture.
//
// There can be millions, so a node is only a position in several arrays. Each comes before the nodes inside it,
// which therefore are all those up to its `end`.

import { AXES, boxCenter, EMPTY_BOX, IDENTITY, includeBox, includePlaced, multiply } from './math.js'
import { rowChooser } from './pieces.js'

/** @import { Material, Scene, Shape } from './scene.js' */
/** @import { Numbers } from './math.js' */

export class Assembly {
  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene
    this.count = countNodes(scene)
    const numbers = () => new Int32Array(this.count).fill(-1)
    this.parts = numbers()
    this.parents = numbers()
    this.ends = numbers()
    this.labels = numbers()
    /** The material that each node passes on to its shapes. */
    this.materials = numbers()
    /** The row of the bill that counts each node. */
    this.rows = numbers()
    /** For each node, the innermost one around it that the bill counts, or else the node itself. */
    this.things = numbers()
    this.matrices = new Float64Array(12 * this.count)
    this.boxes = new Float64Array(6 * this.count)
    /** How far each node moves when the assembly is pulled fully apart. */
    this.spreads = new Float64Array(3 * this.count)
    this.triangleCount = 0
    /** @type {number[][]} */
    this.nodesOfRow = scene.bill?.rows.map(() => []) ?? []

    this.#expand()
    this.#findBoxes()
    this.#findRows()
    this.#findSpreads()
    const box = this.box(0)
    /** Whether all of it lies in one level plane, as a drawing does. */
    this.isFlat = box[5] - box[2] <= 1e-9 * Math.max(box[3] - box[0], box[4] - box[1]) && box[0] <= box[3]
  }

  /** @param {number} node */
  part(node) {
    return this.scene.parts[this.parts[node]]
  }

  /** @param {number} node */
  matrix(node) {
    return this.matrices.subarray(12 * node, 12 * node + 12)
  }

  /**
   * The box around a node and all that it holds. It is too wide for turned shapes.
   * @param {number} node
   */
  box(node) {
    return this.boxes.subarray(6 * node, 6 * node + 6)
  }

  /**
   * @param {number} node
   * @param {Shape} shape
   * @returns {Material | undefined}
   */
  material(node, shape) {
    const index = shape.material ?? this.materials[node]
    return index < 0 ? undefined : this.scene.materials[index]
  }

  /**
   * Writes to `matrix` what takes the positions of a shape to the world.
   * @param {number} node
   * @param {Shape} shape
   * @param {Numbers} matrix
   */
  placeShape(node, { geometry, scale }, matrix) {
    const { center } = this.scene.geometries[geometry]
    for (let row = 0; row < 12; row += 4) {
      matrix[row + 3] = this.matrices[12 * node + row + 3]
      for (const axis of AXES) {
        matrix[row + axis] = this.matrices[12 * node + row + axis] * scale
        matrix[row + 3] += matrix[row + axis] * center[axis]
      }
    }
    return matrix
  }

  #expand() {
    const { links, matrices } = this.scene
    this.parts[0] = 0
    this.matrices.set(IDENTITY)
    /** @type {number[]} Pairs of a node and one of its placements, the next pair last. */
    const pending = []
    for (let node = 0; node < this.count; node++) {
      if (node > 0) {
        const [parent, placement] = pending.splice(-2)
        const material = links[3 * placement + 1]
        this.parents[node] = parent
        this.parts[node] = links[3 * placement]
        this.materials[node] = material < 0 ? this.materials[parent] : material
        this.labels[node] = links[3 * placement + 2]
        multiply(this.matrix(parent), matrices.subarray(12 * placement, 12 * placement + 12), this.matrix(node))
      }
      const { firstPlacement, placementCount } = this.part(node)
      for (let index = placementCount - 1; index >= 0; index--) pending.push(node, firstPlacement + index)
      this.boxes.set(EMPTY_BOX, 6 * node)
    }
  }

  #findBoxes() {
    const matrix = new Float64Array(12)
    // Going backwards finishes each node before the one around it.
    for (let node = this.count - 1; node >= 0; node--) {
      const [box, parent] = [this.box(node), this.parents[node]]
      for (const shape of this.part(node).shapes) {
        const { size, primitive, indexCount } = this.scene.geometries[shape.geometry]
        includePlaced(box, this.placeShape(node, shape, matrix), size)
        if (primitive === 'triangles') this.triangleCount += indexCount / 3
      }
      this.ends[node] = Math.max(this.ends[node], node + 1)
      if (parent < 0) continue
      includeBox(this.box(parent), box)
      this.ends[parent] = Math.max(this.ends[parent], this.ends[node])
    }
  }

  #findRows() {
    const isDetail = new Uint8Array(this.count)
    const choosers = this.scene.parts.map((part) => rowChooser(part.pieces))
    this.things[0] = 0
    for (let node = 1; node < this.count; node++) {
      const parent = this.parents[node]
      isDetail[node] = isDetail[parent] || Number(this.part(parent).isWhole)
      const material = this.scene.materials[this.materials[node]]?.name ?? null
      const row = choosers[this.parts[node]](isDetail[node] === 1, material, this.matrix(node))
      const around = this.things[parent]
      this.rows[node] = row
      this.things[node] = row < 0 && this.rows[around] >= 0 ? around : node
      if (row >= 0) this.nodesOfRow[row].push(node)
    }
  }

  #findSpreads() {
    // Each thing moves away from the middle of the one around it. Inner ones go further, so that a screw comes
    // out of its shelf and also past the side that the shelf is fixed to.
    const factors = new Float32Array(this.count).fill(0.75)
    for (let node = 1; node < this.count; node++) {
      const around = this.things[this.parents[node]]
      const isThing = this.things[node] === node
      const [center, from] = [boxCenter(this.box(node)), boxCenter(this.box(around))]
      factors[node] = Math.min(factors[around] + 0.25, 2)
      for (const axis of AXES) {
        const own = isThing ? factors[node] * (center[axis] - from[axis]) : 0
        this.spreads[3 * node + axis] = this.spreads[3 * around + axis] + own
      }
    }
  }
}

/** @param {Scene} scene */
function countNodes({ parts, links }) {
  let count = 0
  const pending = [0]
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    const { firstPlacement, placementCount } = parts[part]
    for (let index = 0; index < placementCount; index++) pending.push(links[3 * (firstPlacement + index)])
    count++
  }
  return count
}

// Makes the grid under the model, which gives it a floor and a scale.

import { boxCenter, boxSize } from './math.js'

/** @import { Geometry } from './scene.js' */
/** @import { Numbers } from './math.js' */

/**
 * The distance between lines: 1, 2 or 5 times a power of ten.
 * @param {Numbers} box
 */
export function gridStep(box) {
  const [width, depth, height] = boxSize(box)
  const wanted = Math.max(width, depth, height / 2) / 14 || 1
  const power = 10 ** Math.floor(Math.log10(wanted))
  return power * ([1, 2, 5].find((factor) => factor * power >= wanted) ?? 10)
}

/**
 * Returns lines that fade with their distance from the middle of a box, which their positions are relative to.
 * @param {Numbers} box
 * @param {number} step
 * @returns {Pick<Geometry, 'primitive' | 'positions' | 'indices' | 'colors'>}
 */
export function makeGrid(box, step) {
  const [[x, y], [width, depth, height]] = [boxCenter(box), boxSize(box)]
  const radius = Math.max(Math.hypot(width, depth) * 0.85, 6 * step)
  const reach = Math.min(Math.ceil(radius / step), 100)
  const side = 2 * reach + 1
  const [positions, colors, indices] = /** @type {number[][]} */ ([[], [], []])
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      // Lines lie at multiples of the step in the model's coordinates.
      const east = (Math.round(x / step) + column - reach) * step - x
      const north = (Math.round(y / step) + row - reach) * step - y
      const vertex = row * side + column
      positions.push(east, north, -height / 2)
      colors.push(255, 255, 255, 255 * Math.max(0, 1 - (Math.hypot(east, north) / (reach * step)) ** 2))
      if (column > 0) indices.push(vertex - 1, vertex)
      if (row > 0) indices.push(vertex - side, vertex)
    }
  }
  return {
    primitive: 'lines',
    positions: new Float32Array(positions),
    indices: new Uint32Array(indices),
    colors: new Uint8Array(colors),
  }
}

// Sorts the visible shapes by their geometry, so that all copies of one are drawn with a single call.

import { gridStep, makeGrid } from './grid.js'
import { AXES, boxCenter, boxSize, EMPTY_BOX, IDENTITY, includePlaced } from './math.js'

/** @import { Geometry, Shape } from './scene.js' */
/** @import { State } from './state.js' */

/** An instance is its matrix as 12 floats, its colour as 4 bytes, its node as 3 bytes, and a byte of flags. */
export const INSTANCE_BYTES = 56
export const FLAG_SELECTED = 1
/** A curve without a material takes the colour of the page's text. */
export const FLAG_PLAIN = 2

const SEE_THROUGH_ALPHA = 64

/** @typedef {{ node: number, shape: Shape }} Item */
/** @typedef {{ geometry: Geometry, first: number, count: number, center: number[] }} Batch */

/**
 * Returns the instances of all batches as one buffer, with positions relative to the middle of the model.
 * @param {State} state
 */
export function makeBatches(state) {
  const { assembly, hidden, look } = state
  const { geometries, plainColor } = assembly.scene
  const box = state.boxAround([0], { withHidden: true })
  const origin = boxCenter(box)
  const plane = sectionPlane(state, origin)
  const isSelected = new Uint8Array(assembly.count)
  for (const node of state.selectedNodes) isSelected.fill(1, node, assembly.ends[node])
  // A selection of most of a large model is easy to see, and slow to draw twice.
  const selectedCount = isSelected.reduce((sum, it) => sum + it, 0)
  const shinesThrough = !isSelected[0] && selectedCount <= Math.max(assembly.count / 2, 1000)

  const matrix = new Float64Array(12)
  const place = (/** @type {Item} */ { node, shape }) => {
    assembly.placeShape(node, shape, matrix)
    for (const axis of AXES) matrix[4 * axis + 3] += assembly.spreads[3 * node + axis] * look.explosion - origin[axis]
    return matrix
  }
  const colorOf = (/** @type {Item} */ item) => assembly.material(item.node, item.shape)?.color ?? plainColor
  const alphaOf = (/** @type {Item} */ item) => {
    const isFaded = look.isSeeThrough && !isSelected[item.node] && geometries[item.shape.geometry].area > 0
    return Math.min(colorOf(item)[3], isFaded ? SEE_THROUGH_ALPHA : 255)
  }
  const isCut = (/** @type {Item} */ item) => {
    const [{ volume, size }, reach] = [geometries[item.shape.geometry], [...EMPTY_BOX]]
    if (!look.section || volume === null) return false
    includePlaced(reach, place(item), size)
    const { axis } = look.section
    const at = -plane[3] * plane[axis]
    return reach[axis] < at && at < reach[axis + 3]
  }

  // Sort the shapes into the passes that draw them. One can be in several.
  const newPass = () => /** @type {Map<number, Item[]>} */ (new Map())
  const passes = { opaque: newPass(), translucent: newPass(), selected: newPass(), cut: newPass() }
  let total = 0
  const add = (/** @type {Map<number, Item[]>} */ pass, /** @type {Item} */ item) => {
    const items = pass.get(item.shape.geometry)
    if (items) items.push(item)
    else pass.set(item.shape.geometry, [item])
    total++
  }
  for (let node = 0; node < assembly.count; node++) {
    if (hidden[node]) continue
    for (const shape of assembly.part(node).shapes) {
      const item = { node, shape }
      const isOpaque = alphaOf(item) === 255
      add(isOpaque ? passes.opaque : passes.translucent, item)
      if (isSelected[node] && shinesThrough) add(passes.selected, item)
      if (isOpaque && look.section && isCut(item)) add(passes.cut, item)
    }
  }

  // Write their instances.
  const bytes = new Uint8Array((total + 1) * INSTANCE_BYTES)
  const [floats, words] = [new Float32Array(bytes.buffer), new Uint32Array(bytes.buffer)]
  let written = 0
  const write = (/** @type {Map<number, Item[]>} */ pass) =>
    Array.from(pass, ([index, items]) => {
      const [geometry, first, center] = [geometries[index], written, [0, 0, 0]]
      for (const item of items) {
        const at = (written++ * INSTANCE_BYTES) / 4
        const isPlain = !geometry.hasColors && !assembly.material(item.node, item.shape)
        const flags = (isSelected[item.node] ? FLAG_SELECTED : 0) | (isPlain ? FLAG_PLAIN : 0)
        floats.set(place(item), at)
        bytes.set(geometry.hasColors ? [255, 255, 255] : colorOf(item), 4 * (at + 12))
        bytes[4 * (at + 12) + 3] = alphaOf(item)
        words[at + 13] = item.node | (flags << 24)
        for (const axis of AXES) center[axis] += matrix[4 * axis + 3] / items.length
      }
      return { geometry, first, count: items.length, center }
    })
  // The grid is the last instance. It is white and stays in place, so that its own vertices decide.
  floats.set(IDENTITY, (total * INSTANCE_BYTES) / 4)
  bytes.fill(255, -8, -4)
  return {
    grid: { geometry: makeGrid(box, gridStep(assembly.box(0))), first: total, count: 1 },
    opaque: write(passes.opaque),
    translucent: write(passes.translucent),
    selected: write(passes.selected),
    cut: write(passes.cut),
    bytes,
    origin,
    box,
    plane,
  }
}

/**
 * Returns the normal and the offset of the plane beyond which nothing is drawn. It moves through what is shown.
 * @param {State} state
 * @param {number[]} origin
 */
function sectionPlane(state, origin) {
  if (!state.look.section) return [0, 0, 0, -1]
  const { axis, share, isFlipped } = state.look.section
  const [box, sign] = [state.boxAround([0], { withHidden: false }), isFlipped ? -1 : 1]
  // A face that lies in the plane would flicker, and faces often lie at the ends or the middle of a model.
  const at = boxCenter(box)[axis] - origin[axis] + ((share - 0.5) * 1.002 + sign * 1e-5) * boxSize(box)[axis]
  return [...AXES.map((it) => (it === axis ? sign : 0)), -sign * at]
}

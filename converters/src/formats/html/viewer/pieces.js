// Finds the row of the bill that counts a placement. One part has several rows if it is placed in several colours
// or sizes.

import { axisLengths } from './math.js'

/** @import { Numbers } from './math.js' */
/** @import { Piece } from './scene.js' */

/**
 * Returns a function that gives the row for a placement of one part, or -1.
 * @param {Piece[]} pieces
 * @returns {(isDetail: boolean, material: string | null, matrix: Numbers) => number}
 */
export function rowChooser(pieces) {
  if (pieces.length < 2) return (isDetail) => (pieces[0]?.isDetail === isDetail ? pieces[0].row : -1)
  const keyOf = (/** @type {Omit<Piece, 'row'>} */ { isDetail, material, scale }) =>
    JSON.stringify([isDetail, material, scale.map((it) => it.toPrecision(6))])
  const rows = new Map(pieces.map((piece) => [keyOf(piece), piece.row]))
  const materials = new Set(pieces.map((piece) => piece.material))
  return (isDetail, inherited, matrix) => {
    // A part with colours of its own has the same row whatever it inherits.
    const wanted = { isDetail, material: materials.has(inherited) ? inherited : null, scale: axisLengths(matrix) }
    const key = keyOf(wanted)
    const row = rows.get(key) ?? nearestRow(pieces, wanted)
    rows.set(key, row)
    return row
  }
}

/**
 * Rounding can make the same scale differ in its last digit.
 * @param {Piece[]} pieces
 * @param {Omit<Piece, 'row'>} wanted
 */
function nearestRow(pieces, { isDetail, material, scale }) {
  let [row, least] = [-1, Infinity]
  for (const piece of pieces.filter((it) => it.isDetail === isDetail && it.material === material)) {
    const gap = Math.hypot(...scale.map((length, axis) => length - piece.scale[axis]))
    if (gap < least) [row, least] = [piece.row, gap]
  }
  return row
}

// Reads the bytes that `scene.rs` writes, which describes their layout.

/** @typedef {[name: string, text: string]} Property */
/** @typedef {{ name: string, color: number[] }} Material */

/**
 * @typedef {object} GeometryHead
 * @property {string} id
 * @property {'triangles' | 'lines' | 'points'} primitive
 * @property {number[]} center The point that the positions are relative to.
 * @property {number[]} size
 * @property {number} vertexCount
 * @property {number} indexCount
 * @property {boolean} hasColors
 * @property {number | null} volume Only a closed mesh has one.
 * @property {number} area
 */

/** @typedef {GeometryHead & { positions: Float32Array, indices: Uint32Array, colors: Uint8Array }} Geometry */
/** @typedef {{ geometry: number, material: number | null, scale: number }} Shape */

/**
 * Some placements of a part that a row of the bill counts.
 * @typedef {{ row: number, material: string | null, scale: number[], isDetail: boolean }} Piece
 */

/**
 * @typedef {object} Part
 * @property {string} name
 * @property {'group' | 'definition' | 'element' | 'shape'} kind
 * @property {string | null} source
 * @property {Property[]} properties
 * @property {Shape[]} shapes
 * @property {number} firstPlacement
 * @property {number} placementCount
 * @property {boolean} isWhole Whether the bill counts it as one thing, whatever it holds.
 * @property {Piece[]} pieces
 */

/** @typedef {{ section: string, quantity: number, name: string, summary: string, facts: Property[] }} BillRow */
/** @typedef {{ center: number[], rotation: number[], distance: number }} Viewport */

/**
 * @typedef {object} Scene
 * @property {string} units
 * @property {Viewport | null} camera
 * @property {number[]} plainColor The colour of what has no material.
 * @property {Material[]} materials
 * @property {Geometry[]} geometries
 * @property {Part[]} parts The root comes first.
 * @property {{ name: string | null, properties: Property[] }[]} labels
 * @property {{ rows: BillRow[], totals: string[], problem: string | null } | null} bill
 * @property {Float64Array} matrices Twelve numbers for each placement.
 * @property {Int32Array} links The part, the material and the label of each placement.
 */

/**
 * @param {ArrayBuffer} bytes
 * @param {Geometry[]} known The geometries of an earlier scene, which the bytes leave out.
 * @returns {Scene}
 */
export function readScene(bytes, known) {
  let offset = 0
  // Each array gets a copy of its bytes, so that one geometry that is kept does not keep all the others.
  const take = (/** @type {number} */ length) => {
    offset += length
    return bytes.slice(offset - length, offset)
  }
  const length = new DataView(take(4)).getUint32(0, true)
  /** @type {Omit<Scene, 'geometries' | 'matrices' | 'links'> & { geometries: GeometryHead[] }} */
  const manifest = JSON.parse(new TextDecoder().decode(take(length)))

  let placements = 0
  for (const part of manifest.parts) {
    part.firstPlacement = placements
    placements += part.placementCount
  }
  const matrices = new Float64Array(take(96 * placements))
  const links = new Int32Array(take(12 * placements))

  const kept = new Map(known.map((geometry) => [geometry.id, geometry]))
  const read = (/** @type {GeometryHead} */ head) => ({
    ...head,
    positions: new Float32Array(take(12 * head.vertexCount)),
    indices: new Uint32Array(take(4 * head.indexCount)),
    colors: new Uint8Array(take(head.hasColors ? 4 * head.vertexCount : 0)),
  })
  const geometries = manifest.geometries.map((head) => kept.get(head.id) ?? read(head))
  return { ...manifest, geometries, matrices, links }
}

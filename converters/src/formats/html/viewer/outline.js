// Folds the nodes of an assembly into the entries of a tree. An entry stands for all placements of a part at one
// place in the structure, so 100,000 bolts are one entry with a count.

/** @import { Assembly } from './assembly.js' */

/** Levels of the tree start open for as long as it then has at most this many rows. */
const MOST_INITIAL_ROWS = 40

/**
 * @typedef {object} Entry
 * @property {string} name
 * @property {string} summary Its parameters or its material, which tell it from others of that name.
 * @property {Entry | null} parent
 * @property {Entry[]} children
 * @property {Set<string>} hiddenAway The identities of children that were hidden when an edit removed them.
 * @property {number} depth
 * @property {number[]} nodes
 * @property {boolean} isOpen
 * @property {boolean} isShown Whether anything in it is drawn.
 */

export class Outline {
  /** @param {Assembly} assembly */
  constructor(assembly) {
    /** @type {Entry[]} Each comes after its parent. */
    this.entries = []
    /** @type {Entry[]} */
    this.entryOfNode = []
    /** @type {Map<Entry | null, Map<string | number, Entry>>} */
    const siblings = new Map()
    for (let node = 0; node < assembly.count; node++) {
      const [part, label] = [assembly.part(node), assembly.labels[node]]
      const parent = node > 0 ? this.entryOfNode[assembly.parents[node]] : null
      const ownName = label < 0 ? null : assembly.scene.labels[label].name
      // Groups, elements and shapes are each a part of their own, so those fold by their names, and shapes by colour.
      const material = part.kind === 'shape' ? part.shapes[0]?.material : ''
      const likeness = part.kind === 'definition' ? assembly.parts[node] : `${part.kind} ${material} ${part.name}`
      const key = ownName === null ? likeness : `${likeness} ${ownName}`

      const known = siblings.get(parent) ?? new Map()
      const entry = known.get(key) ?? this.#add(ownName ?? part.name, summarize(assembly, node), parent)
      siblings.set(parent, known.set(key, entry))
      entry.nodes.push(node)
      this.entryOfNode.push(entry)
    }
    this.root = this.entries[0]
    this.#openFirstLevels()
  }

  /**
   * Finds for each entry the one that it continues in the outline of an earlier model.
   * @param {Outline} earlier
   */
  predecessors(earlier) {
    const found = new Map([[this.root, earlier.root]])
    for (const entry of this.entries) {
      const before = found.get(entry)?.children ?? []
      for (const [child, old] of pairUp(entry.children, before)) found.set(child, old)
    }
    return found
  }

  /**
   * @param {string} name
   * @param {string} summary
   * @param {Entry | null} parent
   */
  #add(name, summary, parent) {
    const depth = parent ? parent.depth + 1 : 0
    /** @type {Entry} */
    const entry = {
      name,
      summary,
      parent,
      children: [],
      hiddenAway: new Set(),
      depth,
      nodes: [],
      isOpen: depth === 0,
      isShown: true,
    }
    parent?.children.push(entry)
    this.entries.push(entry)
    return entry
  }

  #openFirstLevels() {
    let [level, rows] = [[this.root], 1]
    while (level.length > 0) {
      const below = level.flatMap((entry) => entry.children)
      rows += below.length
      if (rows > MOST_INITIAL_ROWS) return
      for (const entry of level) entry.isOpen = true
      level = below
    }
  }
}

/**
 * @param {Assembly} assembly
 * @param {number} node
 */
function summarize(assembly, node) {
  const { kind, shapes, properties } = assembly.part(node)
  if (kind === 'shape' && shapes.length > 0) return assembly.material(node, shapes[0])?.name ?? ''
  return kind === 'definition' ? properties.map((property) => property.join('=')).join(', ') : ''
}

/** @typedef {{ name: string, summary: string }} Named */

/** @type {(item: Named) => string} */
export const identityOf = ({ name, summary }) => `${name}\n${summary}`

/**
 * Finds for each item the one that it was before an edit. That is an equal one if there is any. The others go by
 * name, in their order, since changing parameters is what an edit does.
 * @template {Named} T
 * @param {T[]} present
 * @param {T[]} before
 */
export function pairUp(present, before) {
  /** @type {Map<T, T>} */
  const pairs = new Map()
  for (const keyOf of [identityOf, (/** @type {Named} */ item) => item.name]) {
    const taken = new Set(pairs.values())
    const waiting = Map.groupBy(before.filter((old) => !taken.has(old)).reverse(), keyOf)
    for (const item of present.filter((it) => !pairs.has(it))) {
      const old = waiting.get(keyOf(item))?.pop()
      if (old) pairs.set(item, old)
    }
  }
  return pairs
}

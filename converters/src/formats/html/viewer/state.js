// Holds the model and what the user has done to it: the selection, the hidden parts and the way of drawing.
// Every other module changes it through these methods, and learns of changes through `on`.

import { Assembly } from './assembly.js'
import { AXES, EMPTY_BOX, includeBox } from './math.js'
import { identityOf, Outline, pairUp } from './outline.js'

/** @import { Entry } from './outline.js' */
/** @import { Scene } from './scene.js' */

/** Edges start switched off in a larger model, where they would slow the picture and blacken it. */
const MOST_WITH_EDGES = { triangles: 1_000_000, nodes: 20_000 }

/**
 * @typedef {object} Selection
 * @property {Entry | number} group An entry of the tree, or the number of a row of the bill.
 * @property {number} index Which of the group's nodes is selected, or -1 for all.
 */

/** @typedef {{ axis: number, share: number, isFlipped: boolean }} Section */
/** @typedef {{ hasEdges: boolean, isSeeThrough: boolean, explosion: number, section: Section | null }} Look */
/** @typedef {'model' | 'selection' | 'visibility' | 'look'} Change */

export class State {
  #changes = new EventTarget()

  /** @param {Scene} scene */
  constructor(scene) {
    this.assembly = new Assembly(scene)
    this.outline = new Outline(this.assembly)
    this.hidden = new Uint8Array(this.assembly.count)
    /** @type {Selection | null} */
    this.selection = null
    const hasEdges =
      this.assembly.triangleCount <= MOST_WITH_EDGES.triangles && this.assembly.count <= MOST_WITH_EDGES.nodes
    /** @type {Look} */
    this.look = { hasEdges, isSeeThrough: false, explosion: 0, section: null }
  }

  /**
   * Calls `listener` now, and after each of these changes.
   * @param {Change[]} changes
   * @param {() => void} listener
   */
  on(changes, listener) {
    for (const change of changes) this.#changes.addEventListener(change, listener)
    listener()
  }

  /**
   * Takes the next version of the model. Whatever it has in common with the last stays selected, hidden or open.
   * @param {Scene} scene
   */
  replace(scene) {
    const { assembly, outline, hidden, selection } = this
    this.assembly = new Assembly(scene)
    this.outline = new Outline(this.assembly)
    this.hidden = new Uint8Array(this.assembly.count)
    const predecessors = this.outline.predecessors(outline)
    this.#carryOver(predecessors, hidden)

    const [rows, oldRows] = [scene.bill?.rows ?? [], assembly.scene.bill?.rows ?? []]
    const successor = (/** @type {Entry | number} */ group) => {
      if (typeof group !== 'number') return this.outline.entries.find((it) => predecessors.get(it) === group)
      const pairs = pairUp(rows, oldRows)
      return [...rows.keys()].find((row) => pairs.get(rows[row]) === oldRows[group])
    }
    const group = selection ? successor(selection.group) : undefined
    this.selection = null
    if (selection && group !== undefined) {
      this.selection = { group, index: Math.min(selection.index, this.nodesOf(group).length - 1) }
    }
    if (this.assembly.isFlat) this.look.section = null
    this.#announce('model')
  }

  /** @param {Entry | number} group */
  nodesOf(group) {
    return typeof group === 'number' ? this.assembly.nodesOfRow[group] : group.nodes
  }

  get selectedNodes() {
    if (!this.selection) return []
    const [nodes, index] = [this.nodesOf(this.selection.group), this.selection.index]
    return index < 0 ? nodes : [nodes[index]]
  }

  /** @param {Selection | null} selection */
  select(selection) {
    this.selection = selection
    this.#announce('selection')
  }

  /**
   * Selects the thing that a node belongs to, such as the screw for its thread.
   * @param {number} node
   */
  selectThing(node) {
    const thing = this.assembly.things[node]
    const group = this.outline.entryOfNode[thing]
    this.select({ group, index: group.nodes.indexOf(thing) })
  }

  /**
   * Hides or shows nodes, with all that they hold.
   * @param {number[]} nodes
   * @param {boolean} isHidden
   */
  setHidden(nodes, isHidden) {
    for (const node of nodes) this.hidden.fill(Number(isHidden), node, this.assembly.ends[node])
    this.#markShownEntries()
    this.#announce('visibility')
  }

  /** @param {number[]} nodes */
  isAnyShown(nodes) {
    return nodes.some((node) => this.hidden.subarray(node, this.assembly.ends[node]).includes(0))
  }

  toggleSelected() {
    this.setHidden(this.selectedNodes, this.isAnyShown(this.selectedNodes))
  }

  isolateSelected() {
    if (this.selectedNodes.length === 0) return
    this.hidden.fill(1)
    this.setHidden(this.selectedNodes, false)
  }

  showAll() {
    for (const entry of this.outline.entries) entry.hiddenAway.clear()
    this.setHidden([0], false)
  }

  /** @param {Partial<Look>} changed */
  changeLook(changed) {
    this.look = { ...this.look, ...changed }
    this.#announce('look')
  }

  /**
   * Returns the box around nodes, where the explosion has put them.
   * @param {number[]} tops
   * @param {{ withHidden: boolean }} options
   */
  boxAround(tops, { withHidden }) {
    const { assembly, hidden, look } = this
    const [box, offset] = [[...EMPTY_BOX], [0, 0, 0]]
    for (const top of tops) {
      for (let node = top; node < assembly.ends[top]; node++) {
        if ((hidden[node] && !withHidden) || assembly.part(node).shapes.length === 0) continue
        for (const axis of AXES) offset[axis] = assembly.spreads[3 * node + axis] * look.explosion
        includeBox(box, assembly.box(node), offset)
      }
    }
    return box
  }

  /**
   * Opens and hides each entry as its predecessor was. A new one is hidden if the node around it is.
   * @param {Map<Entry, Entry>} predecessors
   * @param {Uint8Array} wasHidden For each node of the earlier model.
   */
  #carryOver(predecessors, wasHidden) {
    const continued = new Set(predecessors.values())
    for (const entry of this.outline.entries) {
      const old = predecessors.get(entry)
      if (!old) {
        const isBack = entry.parent?.hiddenAway.delete(identityOf(entry))
        for (const node of entry.nodes) this.hidden[node] = isBack ? 1 : this.hidden[this.assembly.parents[node]]
        continue
      }
      const gone = old.children.filter((child) => !child.isShown && !continued.has(child))
      entry.hiddenAway = new Set([...old.hiddenAway, ...gone.map(identityOf)])
      if (old.children.length > 0) entry.isOpen = old.isOpen
      entry.nodes.forEach((node, index) => {
        this.hidden[node] = index < old.nodes.length ? wasHidden[old.nodes[index]] : Number(!old.isShown)
      })
    }
    this.#markShownEntries()
  }

  #markShownEntries() {
    const { entries } = this.outline
    for (const entry of entries.toReversed()) {
      const isDrawn = (/** @type {number} */ node) =>
        !this.hidden[node] && (entry.children.length === 0 || this.assembly.part(node).shapes.length > 0)
      entry.isShown = entry.children.some((child) => child.isShown) || entry.nodes.some(isDrawn)
    }
  }

  /** @param {Change} change */
  #announce(change) {
    this.#changes.dispatchEvent(new Event(change))
  }
}

// The tree of parts, with its search.

import { byId, element, icon, swatch } from './dom.js'
import { VirtualList } from './list.js'
import { formatNumber, matcher } from './text.js'

/** @import { Entry } from './outline.js' */
/** @import { Stage } from './stage.js' */
/** @import { State } from './state.js' */

/** Deeper rows are indented no further, so that their names stay in view. */
const MOST_INDENTS = 10

export class Tree {
  #state
  #search = byId('tree-search', HTMLInputElement)
  #list
  /** @type {Set<Entry>} The entries that have a selected node. */
  #selected = new Set()
  /** @type {Set<Entry> | null} The matches of a search, with the entries around them. */
  #found = null

  /**
   * @param {State} state
   * @param {Stage} stage
   */
  constructor(state, stage) {
    this.#state = state
    /** @type {VirtualList<Entry>} */
    this.#list = new VirtualList(byId('tree'), {
      render: (entry) => this.#row(entry),
      choose: (entry, target) => {
        if (target?.closest('.twisty')) this.#setOpen(entry, !entry.isOpen)
        else if (target?.closest('.eye')) state.setHidden(entry.nodes, entry.isShown)
        else state.select({ group: entry, index: -1 })
      },
      activate: () => stage.fitSelection(),
    })
    byId('tree').addEventListener('keydown', (event) => this.#onKey(event))
    this.#search.addEventListener('input', () => this.#filter())
    this.#search.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' && event.key !== 'ArrowDown') return
      event.preventDefault()
      const first = this.#list.items.find(this.#matches())
      if (first) state.select({ group: first, index: -1 })
      byId('tree').focus()
    })
    state.on(['model'], () => {
      this.#list.cursor = this.#markSelection()
      this.#filter()
    })
    state.on(['selection'], () => {
      const first = this.#markSelection()
      for (let around = first?.parent; around; around = around.parent) around.isOpen = true
      this.#listRows()
      this.#list.reveal(first ?? this.#list.cursor)
    })
    state.on(['visibility'], () => this.#list.render())
  }

  /** Returns the first entry that is selected. */
  #markSelection() {
    const { outline, selectedNodes } = this.#state
    this.#selected = new Set(selectedNodes.map((node) => outline.entryOfNode[node]))
    return this.#selected.values().next().value
  }

  #matches() {
    const test = matcher(this.#search.value)
    return (/** @type {Entry} */ entry) => test(`${entry.name} ${this.#hint(entry)}`)
  }

  #filter() {
    this.#found = this.#search.value.trim() ? new Set() : null
    for (const entry of this.#found ? this.#state.outline.entries.filter(this.#matches()) : []) {
      for (let it = /** @type {Entry | null} */ (entry); it && !this.#found?.has(it); it = it.parent) {
        this.#found?.add(it)
        if (it.parent) it.parent.isOpen = true
      }
    }
    byId('tree-empty').hidden = this.#found?.size !== 0
    this.#listRows()
    this.#list.render()
  }

  #listRows() {
    const [rows, pending] = [/** @type {Entry[]} */ ([]), [this.#state.outline.root]]
    for (let entry = pending.pop(); entry; entry = pending.pop()) {
      if (this.#found && !this.#found.has(entry)) continue
      rows.push(entry)
      if (entry.isOpen) for (const child of entry.children.toReversed()) pending.push(child)
    }
    this.#list.items = rows
  }

  /**
   * @param {Entry} entry
   * @param {boolean} isOpen
   */
  #setOpen(entry, isOpen) {
    entry.isOpen = isOpen
    this.#listRows()
    this.#list.render()
  }

  /**
   * What tells an entry from others of its name.
   * @param {Entry} entry
   */
  #hint({ name, summary, nodes: [node] }) {
    const { assembly } = this.#state
    const [part, row] = [assembly.part(node), assembly.scene.bill?.rows[assembly.rows[node]]]
    // The bill calls an item by its description.
    return part.kind === 'definition' && row && row.name !== part.name && row.name !== name ? row.name : summary
  }

  /** @param {Entry} entry */
  #row(entry) {
    const { assembly } = this.#state
    const { name, nodes, children, depth, isOpen, isShown } = entry
    const [shape] = assembly.part(nodes[0]).shapes
    const color = shape && (assembly.material(nodes[0], shape)?.color ?? assembly.scene.plainColor)
    const hint = this.#hint(entry)
    // The keyboard reaches these through the arrow keys and the space bar.
    const control = (/** @type {string} */ kind, /** @type {string} */ title, /** @type {string} */ picture) =>
      element('button', { class: kind, title, tabindex: -1, 'aria-hidden': true }, icon(picture))
    const attributes = {
      class: `row${isShown ? '' : ' is-hidden'}`,
      style: `--indents: ${Math.min(depth, MOST_INDENTS)}`,
      role: 'treeitem',
      'aria-level': depth + 1,
      'aria-expanded': children.length > 0 ? isOpen : undefined,
      'aria-selected': this.#selected.has(entry),
      'aria-description': isShown ? undefined : 'hidden',
    }
    return element(
      'div',
      attributes,
      children.length > 0 ? control('twisty', isOpen ? 'Collapse' : 'Expand', 'chevron') : element('i'),
      color && swatch(color),
      element('span', { class: 'name', title: name }, name),
      element('span', { class: 'hint', title: hint }, hint),
      nodes.length > 1 && element('span', { class: 'count' }, `×${formatNumber(nodes.length)}`),
      control('eye', `${isShown ? 'Hide' : 'Show'} ${name}`, isShown ? 'eye' : 'eye-off'),
    )
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const entry = this.#list.cursor
    if (!entry || !['ArrowLeft', 'ArrowRight', ' '].includes(event.key)) return
    event.preventDefault()
    const opens = event.key === 'ArrowRight'
    const next = opens ? entry.children[0] : entry.parent
    if (event.key === ' ') this.#state.setHidden(entry.nodes, entry.isShown)
    else if (entry.children.length > 0 && entry.isOpen !== opens) this.#setOpen(entry, opens)
    else if (next) this.#state.select({ group: next, index: -1 })
  }
}

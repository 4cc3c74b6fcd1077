// The bill of materials. A row selects the pieces that it counts.

import { byId, element } from './dom.js'
import { VirtualList } from './list.js'
import { formatNumber, matcher } from './text.js'

/** @import { Stage } from './stage.js' */
/** @import { State } from './state.js' */

/**
 * @param {State} state
 * @param {Stage} stage
 */
export function showBill(state, stage) {
  const search = byId('bill-search', HTMLInputElement)
  const rows = () => state.assembly.scene.bill?.rows ?? []
  /** The row that is selected, or that counts the selected part. */
  const selectedRow = () => {
    const group = state.selection?.group
    return typeof group === 'number' ? group : state.assembly.rows[state.selectedNodes[0]]
  }

  /** @type {VirtualList<number | string>} A number stands for a row, and a text for the heading of a section. */
  const list = new VirtualList(byId('bill'), {
    render: (item) => {
      if (typeof item === 'string') return element('div', { class: 'row heading', role: 'presentation' }, item)
      const { quantity, name, summary } = rows()[item]
      return element(
        'div',
        { class: 'row', role: 'option', 'aria-selected': item === selectedRow(), title: `${name}\n${summary}` },
        element('span', { class: 'quantity' }, formatNumber(quantity)),
        element('span', { class: 'name' }, name),
        element('span', { class: 'hint' }, summary),
      )
    },
    choose: (item) => typeof item === 'number' && state.select({ group: item, index: -1 }),
    activate: () => stage.fitSelection(),
    isHeading: (item) => typeof item === 'string',
  })

  const listRows = () => {
    const matches = matcher(search.value)
    let heading = ''
    list.items = rows().flatMap(({ section, name, summary }, row) => {
      if (!matches(`${name} ${summary}`)) return []
      const items = section === heading ? [row] : [section, row]
      heading = section
      return items
    })
    byId('bill-empty').hidden = list.items.length > 0
    list.cursor = selectedRow()
    list.render()
  }
  search.addEventListener('input', listRows)
  state.on(['model'], () => {
    const { totals = [], problem } = state.assembly.scene.bill ?? { problem: 'This page was made without one.' }
    byId('totals').replaceChildren(...(problem ? [problem] : totals).map((line) => element('p', {}, line)))
    listRows()
  })
  state.on(['selection'], () => list.reveal(selectedRow() ?? list.cursor))
}

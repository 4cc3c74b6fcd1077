// The panel that describes the selection, and the line that describes the whole model.

import { byId, element, smallScreen, swatch } from './dom.js'
import { gridStep } from './grid.js'
import { axisLengths } from './math.js'
import { measureContents, measureSize } from './measure.js'
import { counted, formatNumber, formatSize } from './text.js'

/** @import { Assembly } from './assembly.js' */
/** @import { Stage } from './stage.js' */
/** @import { Selection, State } from './state.js' */
/** @typedef {[label: string, value: string | Node | false | null | undefined]} Fact */

/**
 * @param {State} state
 * @param {Stage} stage
 */
export function showDetails(state, stage) {
  byId('hide').addEventListener('click', () => state.toggleSelected())
  byId('isolate').addEventListener('click', () => state.isolateSelected())
  byId('zoom').addEventListener('click', () => stage.fitSelection())
  byId('deselect').addEventListener('click', () => state.select(null))
  byId('previous').addEventListener('click', () => stepSelection(state, -1))
  byId('next').addEventListener('click', () => stepSelection(state, 1))
  // On a phone the facts would cover the model, so they wait for a tap.
  byId('facts-fold', HTMLDetailsElement).open = !smallScreen.matches

  state.on(['model', 'selection'], () => {
    byId('details').hidden = !state.selection
    if (state.selection) describe(state, state.selection)
  })
  state.on(['model', 'selection', 'visibility'], () => {
    byId('hide').textContent = state.isAnyShown(state.selectedNodes) ? 'Hide' : 'Show'
    byId('show-all').hidden = !state.hidden.includes(1)
  })
  state.on(['model'], () => {
    const { assembly } = state
    const triangles =
      assembly.triangleCount > 0 && !assembly.isFlat ? [counted(assembly.triangleCount, 'triangle')] : []
    byId('title').textContent = assembly.part(0).name
    byId('summary').textContent = [sizeText(assembly, 0), ...triangles].filter(Boolean).join(' · ')
    byId('grid-step').textContent = `Grid ${formatNumber(gridStep(assembly.box(0)))} ${assembly.scene.units}`
  })
}

/**
 * Goes through the nodes of the selected group one at a time, and past either end to all of them.
 * @param {State} state
 * @param {number} step
 */
export function stepSelection(state, step) {
  if (!state.selection) return
  const { group, index } = state.selection
  const choices = state.nodesOf(group).length + 1
  state.select({ group, index: ((index + 1 + step + choices) % choices) - 1 })
}

/**
 * @param {State} state
 * @param {Selection} selection
 */
function describe(state, { group, index }) {
  const { assembly, selectedNodes: nodes } = state
  const { bill, labels, units } = assembly.scene
  const total = state.nodesOf(group).length
  const row = bill?.rows[typeof group === 'number' ? group : assembly.rows[nodes[0]]]
  byId('details-name').textContent = typeof group === 'number' ? (row?.name ?? '') : group.name
  byId('stepper').hidden = total < 2
  byId('which').textContent = `${index < 0 ? 'All' : `${formatNumber(index + 1)} of`} ${formatNumber(total)}`
  byId('actions').hidden = nodes.length === 0

  // A group can hold unlike things, such as walls or scaled copies, and then has only what they share or add up to.
  const first = nodes[0]
  const agree = (/** @type {Int32Array} */ column) =>
    nodes.length > 0 && nodes.every((it) => column[it] === column[first])
  const part = agree(assembly.parts) ? assembly.part(first) : undefined
  const scale = axisLengths(assembly.matrix(first ?? 0))
  const hasThatScale = (/** @type {number} */ node) =>
    axisLengths(assembly.matrix(node)).every((length, axis) => Math.abs(length - scale[axis]) <= 1e-6 * length)
  const isUniform = part !== undefined && nodes.every(hasThatScale)
  const all = measureContents(assembly, nodes)
  const one = nodes.length > 1 ? isUniform && measureContents(assembly, [first]) : all
  const amount = (/** @type {typeof all} */ { volume, area }) =>
    volume > 0 ? `${formatNumber(volume)} ${units}³` : area > 0 && `${formatNumber(area)} ${units}²`
  const materials = all.materials.map(({ name, color }) => element('span', { class: 'material' }, swatch(color), name))
  const rowFacts = agree(assembly.rows) || typeof group === 'number' ? (row?.facts ?? []) : []

  listFacts(byId('facts'), [
    ['Source', part?.source && element('code', {}, part.source)],
    ['Material', materials.length > 0 && element('span', {}, ...materials.slice(0, 12), materials.length > 12 && '…')],
    ['Size', isUniform && sizeText(assembly, first)],
    [all.volume > 0 ? 'Volume' : 'Area', one && amount(one)],
    ['In all', one !== all && amount(all)],
    ...rowFacts,
    ['Note', nodes.length === 0 && 'It has no shape in the model.'],
  ])
  const own = nodes.length === 1 ? labels[assembly.labels[first]]?.properties : undefined
  const properties = [...(part?.properties ?? []), ...(own ?? [])]
  byId('parameters-heading').hidden = properties.length === 0
  listFacts(byId('parameters'), properties)
}

/**
 * @param {Assembly} assembly
 * @param {number} node
 */
function sizeText(assembly, node) {
  const { size, isEstimate } = measureSize(assembly, node)
  return size.some((side) => side > 0) && `${isEstimate ? 'at most ' : ''}${formatSize(size, assembly.scene.units)}`
}

/**
 * @param {HTMLElement} list
 * @param {Fact[]} facts Those without a value are left out.
 */
function listFacts(list, facts) {
  const pair = (/** @type {Fact} */ [label, value]) => [element('dt', {}, label), element('dd', {}, value)]
  list.replaceChildren(...facts.filter(([, value]) => value).flatMap(pair))
}

// The toolbar under the picture, and the keys that do the same from anywhere.

import { VIEWS } from './camera.js'
import { stepSelection } from './details.js'
import { byId } from './dom.js'
import { openPanel } from './panels.js'

/** @import { Stage } from './stage.js' */
/** @import { State } from './state.js' */

/**
 * @param {State} state
 * @param {Stage} stage
 */
export function connectTools(state, stage) {
  const { camera } = stage
  const views = Object.values(VIEWS)
  const [view, axis] = [byId('view', HTMLSelectElement), byId('section-axis', HTMLSelectElement)]
  const [share, explosion] = [byId('section-share', HTMLInputElement), byId('explosion', HTMLInputElement)]
  /** The section takes away the side that faces the camera. */
  const cut = () => {
    const along = axis.selectedIndex
    state.changeLook({ section: { axis: along, share: share.valueAsNumber, isFlipped: camera.axes[2][along] < 0 } })
  }
  const changeSection = (/** @type {Partial<import('./state.js').Section>} */ changed) =>
    state.changeLook({ section: state.look.section && { ...state.look.section, ...changed } })

  /** @type {Record<string, () => void>} */
  const buttons = {
    fit: () => stage.fit(),
    orthographic: () => {
      camera.isOrthographic = !camera.isOrthographic
      state.changeLook({})
    },
    edges: () => state.changeLook({ hasEdges: !state.look.hasEdges }),
    'see-through': () => state.changeLook({ isSeeThrough: !state.look.isSeeThrough }),
    section: () => (state.look.section ? state.changeLook({ section: null }) : cut()),
    'section-flip': () => changeSection({ isFlipped: !state.look.section?.isFlipped }),
    'show-all': () => state.showAll(),
  }
  for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener('click', action)
  byId('theme').addEventListener('click', () => stage.redraw())
  view.addEventListener('change', () => stage.turnTo(views[view.selectedIndex - 1]))
  // Once the camera has moved on, the menu must not claim a view, and must let the same one be chosen again.
  for (const type of ['pointerdown', 'keydown'])
    byId('canvas').addEventListener(type, () => {
      view.selectedIndex = 0
    })
  axis.addEventListener('change', cut)
  share.addEventListener('input', () => changeSection({ share: share.valueAsNumber }))
  explosion.addEventListener('input', () => state.changeLook({ explosion: explosion.valueAsNumber }))

  state.on(['model', 'look'], () => {
    const { hasEdges, isSeeThrough, section } = state.look
    const pressed = { orthographic: camera.isOrthographic, edges: hasEdges, 'see-through': isSeeThrough, section }
    for (const [id, isOn] of Object.entries(pressed)) byId(id).setAttribute('aria-pressed', String(Boolean(isOn)))
    byId('section-tools').hidden = !section
    byId('stage').classList.toggle('is-flat', state.assembly.isFlat)
  })

  const turnTo = (/** @type {number} */ index) => {
    view.selectedIndex = index + 1
    stage.turnTo(views[index])
  }
  // A drawing has no way back from another view, since dragging only pans it.
  const forSolids = (/** @type {() => void} */ action) => () => state.assembly.isFlat || action()
  listenForKeys({
    f: () => (state.selection ? stage.fitSelection() : stage.fit()),
    o: forSolids(buttons.orthographic),
    e: buttons.edges,
    t: buttons['see-through'],
    s: forSolids(buttons.section),
    h: () => state.toggleSelected(),
    i: () => state.isolateSelected(),
    a: buttons['show-all'],
    n: () => stepSelection(state, 1),
    p: () => stepSelection(state, -1),
    escape: () => state.select(null),
    '/': () => {
      openPanel('parts-panel')
      byId('tree-search').focus()
    },
    ...Object.fromEntries(views.map((_, index) => [index + 1, forSolids(() => turnTo(index))])),
  })
}

/** Connects the buttons of the header, which work before there is a model. */
export function connectHeader() {
  const help = byId('help', HTMLDialogElement)
  byId('show-help').addEventListener('click', () => help.showModal())
  listenForKeys({ '?': () => help.showModal() })
  byId('close-help').addEventListener('click', () => help.close())
  byId('theme').addEventListener('click', () => {
    const { style } = document.documentElement
    const isDark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches
    style.colorScheme = isDark ? 'light' : 'dark'
  })
}

/** @param {Record<string, () => void>} actions By the key's name in lower case. */
function listenForKeys(actions) {
  document.addEventListener('keydown', (event) => {
    const [{ target }, key] = [event, event.key.toLowerCase()]
    const isTyping =
      target instanceof Element && target.closest('input:not([type=range], [type=checkbox]), aside select, dialog')
    if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, key)) return
    event.preventDefault()
    actions[key]()
  })
}

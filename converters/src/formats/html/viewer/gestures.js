// Turns the mouse, fingers and keys on the picture into movements of the camera, and into clicks.

/**
 * Lengths are in heights of the picture, with Y pointing up, and points are measured from its middle.
 * @typedef {object} GestureHandlers
 * @property {(x: number, y: number) => void} drag
 * @property {(x: number, y: number) => void} pan
 * @property {(factor: number, x: number, y: number) => void} zoom
 * @property {(left: number, top: number) => void} click It gets the pixel.
 */

/** A press that travels fewer pixels is a click. */
const CLICK_TRAVEL = 6

/** @type {Record<string, number[]>} */
const ARROW_STEPS = { ArrowLeft: [-0.05, 0], ArrowRight: [0.05, 0], ArrowUp: [0, 0.05], ArrowDown: [0, -0.05] }
/** @type {Record<string, number>} */
const ZOOM_STEPS = { '+': 1.2, '=': 1.2, '-': 1 / 1.2 }

/**
 * @param {HTMLElement} target
 * @param {GestureHandlers} handlers
 */
export function listenForGestures(target, { drag, pan, zoom, click }) {
  /** @type {Map<number, number[]>} The position of each pointer that is down. */
  const pointers = new Map()
  let travel = 0
  const position = (/** @type {MouseEvent} */ event) => {
    const { left, top, width, height } = target.getBoundingClientRect()
    return [(event.clientX - left - width / 2) / height, (top + height / 2 - event.clientY) / height]
  }

  target.addEventListener('pointerdown', (event) => {
    target.setPointerCapture(event.pointerId)
    pointers.set(event.pointerId, position(event))
    travel = pointers.size > 1 || event.button !== 0 ? Infinity : 0
  })
  target.addEventListener('pointermove', (event) => {
    const before = pointers.get(event.pointerId)
    if (!before) return
    const now = position(event)
    const [x, y] = [now[0] - before[0], now[1] - before[1]]
    const other = [...pointers.values()].find((it) => it !== before)
    pointers.set(event.pointerId, now)
    travel += Math.hypot(x, y) * target.clientHeight
    if (other) {
      // Two fingers carry the point between them along, and stretch the picture around it.
      const [gap, oldGap] = [now, before].map((it) => Math.hypot(it[0] - other[0], it[1] - other[1]))
      pan(x / 2, y / 2)
      if (gap > 0 && oldGap > 0) zoom(gap / oldGap, (now[0] + other[0]) / 2, (now[1] + other[1]) / 2)
    } else if (travel >= CLICK_TRAVEL) {
      const move = event.buttons === 1 && !event.shiftKey ? drag : pan
      move(x, y)
    }
  })
  target.addEventListener('pointerup', (event) => {
    if (pointers.delete(event.pointerId) && travel < CLICK_TRAVEL) click(event.offsetX, event.offsetY)
  })
  target.addEventListener('pointercancel', (event) => pointers.delete(event.pointerId))
  target.addEventListener('contextmenu', (event) => event.preventDefault())

  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault()
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30)
    // A pinch on a trackpad arrives as small steps with the control key.
    const [x, y] = position(event)
    zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.0015)), x, y)
  }
  target.addEventListener('wheel', onWheel, { passive: false })

  target.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return
    const [step, factor] = [ARROW_STEPS[event.key], ZOOM_STEPS[event.key]]
    const move = event.shiftKey ? pan : drag
    if (step) move(step[0], step[1])
    if (factor) zoom(factor, 0, 0)
    if (step || factor) event.preventDefault()
  })
}

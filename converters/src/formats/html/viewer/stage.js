// The picture of the model: its canvas, its camera, and when it is drawn again.

import { drawAxes } from './axes.js'
import { Camera, VIEWS } from './camera.js'
import { byId } from './dom.js'
import { listenForGestures } from './gestures.js'
import { isEmptyBox } from './math.js'
import { Renderer } from './renderer.js'

/** @import { State } from './state.js' */

/** The toolbar covers this much at the bottom, so a fitted model stands a little higher. */
const TOOLBAR_PIXELS = 48
const MOST_DOUBLED_PIXELS = 2_500_000

export class Stage {
  camera = new Camera()
  #canvas = byId('canvas', HTMLCanvasElement)
  #state
  /** @type {Renderer | null} */
  #renderer = null
  #isRedrawPending = false
  /** Until the user pans or zooms, the model stays fitted while it is pulled apart or the window is resized. */
  #staysFitted = true

  /** @param {State} state */
  constructor(state) {
    this.#state = state
    this.#startRenderer()
    this.#canvas.addEventListener('webglcontextlost', (event) => event.preventDefault())
    this.#canvas.addEventListener('webglcontextrestored', () => this.#startRenderer())
    this.#listenForGestures()
    new ResizeObserver(() => this.#resize()).observe(this.#canvas)
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.redraw())

    this.#takeFirstView()
    let { explosion } = state.look
    let { assembly } = state
    state.on(['model', 'selection', 'visibility', 'look'], () => {
      // A new version of the model keeps the camera, unless a drawing has become a solid or the reverse.
      if (state.assembly !== assembly) this.#staysFitted = false
      if (state.assembly.isFlat !== assembly.isFlat) this.#takeFirstView()
      if (state.look.explosion !== explosion && this.#staysFitted) this.fit()
      explosion = state.look.explosion
      assembly = state.assembly
      this.#renderer?.invalidate()
      this.redraw()
    })
  }

  /** Fits all that is shown into the picture. */
  fit() {
    this.#aimAt(this.#state.boxAround([0], { withHidden: false }))
    this.#staysFitted = true
    this.redraw()
  }

  fitSelection() {
    this.#aimAt(this.#state.boxAround(this.#state.selectedNodes, { withHidden: true }))
    this.#staysFitted = false
    this.redraw()
  }

  /** @param {number[]} angles One of the `VIEWS`. */
  turnTo([tilt, turn]) {
    Object.assign(this.camera, { tilt, turn })
    this.fit()
  }

  /** Draws the picture before the browser's next frame, once for any number of calls. */
  redraw() {
    if (this.#isRedrawPending) return
    this.#isRedrawPending = true
    requestAnimationFrame(() => {
      this.#isRedrawPending = false
      this.#draw()
    })
  }

  /** @param {number[]} box */
  #aimAt(box) {
    if (isEmptyBox(box)) return
    this.camera.fit(box)
    this.camera.pan(0, TOOLBAR_PIXELS / 2 / (this.#canvas.clientHeight || Infinity))
  }

  /** How many pixels of the canvas make one of the page. */
  get #pixelRatio() {
    return this.#canvas.width / (this.#canvas.clientWidth || 1)
  }

  #draw() {
    // The style sheet hands over the theme's colours in two properties that a canvas has no use for.
    const style = getComputedStyle(this.#canvas)
    const channels = (/** @type {string} */ color) => (color.match(/[\d.]+/g) ?? []).slice(0, 3).map((it) => +it / 255)
    this.#renderer?.draw(this.#pixelRatio, { ink: channels(style.color), accent: channels(style.caretColor) })
    drawAxes(this.camera)
  }

  #startRenderer() {
    try {
      const gl = this.#canvas.getContext('webgl2', { stencil: true, antialias: false })
      this.#renderer = gl && new Renderer(gl, this.#state, this.camera)
    } catch (error) {
      console.error(error)
    }
    document.body.classList.toggle('without-webgl', !this.#renderer)
    this.redraw()
  }

  #takeFirstView() {
    const { isFlat, scene } = this.#state.assembly
    this.camera.isOrthographic = isFlat
    if (isFlat) return this.turnTo(VIEWS.top)
    this.turnTo(scene.camera ? [scene.camera.rotation[0], scene.camera.rotation[2]] : VIEWS.diagonal)
    if (scene.camera && scene.camera.distance > 0) {
      Object.assign(this.camera, { center: scene.camera.center, distance: scene.camera.distance })
      this.#staysFitted = false
    }
  }

  #resize() {
    const { clientWidth, clientHeight } = this.#canvas
    if (clientWidth === 0 || clientHeight === 0) return
    // A screen with large pixels gets a picture of twice their number each way, which smooths it. WebGL's own
    // anti-aliasing would be cheaper, but it frays the faces of a section.
    const isCoarse = devicePixelRatio < 2 && clientWidth * clientHeight * devicePixelRatio ** 2 <= MOST_DOUBLED_PIXELS
    const ratio = devicePixelRatio * (isCoarse ? 2 : 1)
    this.#canvas.width = Math.round(clientWidth * ratio)
    this.#canvas.height = Math.round(clientHeight * ratio)
    this.camera.aspect = clientWidth / clientHeight
    if (this.#staysFitted) this.fit()
    // Resizing has cleared the canvas, which would flash if it stayed so for a frame.
    this.#draw()
  }

  #listenForGestures() {
    const { camera } = this
    const movedAway = () => {
      this.#staysFitted = false
      this.redraw()
    }
    /** @type {(x: number, y: number) => void} */
    const pan = (x, y) => {
      camera.pan(x, y)
      movedAway()
    }
    listenForGestures(this.#canvas, {
      pan,
      drag: (x, y) => {
        if (this.#state.assembly.isFlat) return pan(x, y)
        camera.orbit(x, y)
        this.redraw()
      },
      zoom: (factor, x, y) => {
        camera.zoom(factor, x, y)
        movedAway()
      },
      click: (left, top) => {
        const node = this.#renderer?.pick(this.#pixelRatio, left, top) ?? -1
        if (node < 0) this.#state.select(null)
        else this.#state.selectThing(node)
      },
    })
    this.#canvas.addEventListener('dblclick', () => (this.#state.selection ? this.fitSelection() : this.fit()))
  }
}

// Draws the model in passes, and finds the node under a pixel.

import { makeBatches } from './batches.js'
import { Gpu } from './gpu.js'
import { AXES, boxSize, dot } from './math.js'
import { Mode } from './shaders.js'

/** @import { Batch } from './batches.js' */
/** @import { Camera } from './camera.js' */
/** @import { State } from './state.js' */
/** @typedef {{ ink: number[], accent: number[] }} Palette */

/** With more cut solids than this, the copies of a mesh are capped together, and one may get another's colour. */
const MOST_SINGLE_CAPS = 1000
/** A click also finds what is this many pixels away, since nobody can hit a line exactly. */
const PICK_REACH = 5

export class Renderer {
  #gpu
  #state
  #camera
  /** @type {ReturnType<typeof makeBatches> | null} */
  #prepared = null

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {State} state
   * @param {Camera} camera
   */
  constructor(gl, state, camera) {
    this.#gpu = new Gpu(gl)
    this.#state = state
    this.#camera = camera
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
  }

  /** Has the next picture take the instances from the state anew. */
  invalidate() {
    this.#prepared = null
  }

  /**
   * @param {number} pixelRatio How many pixels of the canvas make one of the page.
   * @param {Palette} palette
   */
  draw(pixelRatio, { ink, accent }) {
    const [gpu, { gl }, { look, assembly }] = [this.#gpu, this.#gpu, this.#state]
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight)
    const { opaque, translucent, selected, cut, grid, plane, view, projection } = this.#begin()
    gl.uniform1f(gpu.uniform('pixelRatio'), pixelRatio)
    gl.uniform3fv(gpu.uniform('ink'), ink)
    gl.uniform3fv(gpu.uniform('accent'), accent)
    gl.enable(gl.BLEND)

    gl.depthMask(false)
    gl.uniform4fv(gpu.uniform('plane'), [0, 0, 0, -1])
    gl.uniform1i(gpu.uniform('mode'), Mode.grid)
    gpu.draw(grid)
    gl.uniform4fv(gpu.uniform('plane'), plane)

    gl.depthMask(true)
    this.#drawCaps(cut, planeDepth(plane, view, projection))
    const faces = assembly.isFlat ? Mode.drawing : Mode.surface
    this.#drawFaces(faces, opaque)

    gl.depthMask(false)
    const back = this.#camera.axes[2]
    this.#drawFaces(
      faces,
      translucent.toSorted((a, b) => dot(a.center, back) - dot(b.center, back)),
    )
    const all = [...opaque, ...translucent]
    if (look.hasEdges) this.#drawFaces(Mode.edge, all)
    this.#drawStrokes(all.filter((batch) => batch.geometry.primitive !== 'triangles'))

    // What is selected shines through what hides it, as a screw does through its board.
    gl.depthFunc(gl.GREATER)
    if (!assembly.isFlat) this.#drawFaces(Mode.ghost, selected)
  }

  /**
   * Returns the node that is drawn nearest to a pixel of the page, or -1.
   * @param {number} pixelRatio
   * @param {number} left
   * @param {number} top
   */
  pick(pixelRatio, left, top) {
    const [gpu, { gl }] = [this.#gpu, this.#gpu]
    const reach = Math.ceil(PICK_REACH * pixelRatio)
    const side = 2 * reach + 1

    // Draw the numbers of the nodes as colours, into a small window around the pixel.
    const framebuffer = gl.createFramebuffer()
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer)
    const attach = (/** @type {number} */ attachment, /** @type {number} */ format) => {
      const buffer = gl.createRenderbuffer()
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer)
      gl.renderbufferStorage(gl.RENDERBUFFER, format, side, side)
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, buffer)
      return buffer
    }
    const buffers = [attach(gl.COLOR_ATTACHMENT0, gl.RGBA8), attach(gl.DEPTH_STENCIL_ATTACHMENT, gl.DEPTH24_STENCIL8)]
    const [width, height] = [gl.drawingBufferWidth, gl.drawingBufferHeight]
    gl.viewport(reach - Math.floor(left * pixelRatio), reach - Math.floor(height - top * pixelRatio), width, height)
    const { opaque, translucent, cut, plane, view, projection } = this.#begin()
    gl.disable(gl.BLEND)
    this.#drawCaps(cut, planeDepth(plane, view, projection), Mode.pick)
    gl.uniform1i(gpu.uniform('mode'), Mode.pick)
    for (const batch of [...opaque, ...translucent]) gpu.draw(batch)
    const pixels = new Uint8Array(4 * side * side)
    gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, pixels)
    gl.deleteFramebuffer(framebuffer)
    for (const buffer of buffers) gl.deleteRenderbuffer(buffer)

    let [found, least] = [-1, Infinity]
    new Uint32Array(pixels.buffer).forEach((pixel, index) => {
      const distance = Math.hypot((index % side) - reach, Math.floor(index / side) - reach)
      if (pixel !== 0 && distance < least) [found, least] = [pixel & 0xffffff, distance]
    })
    return found
  }

  /** Clears the picture, and sets what all passes share. */
  #begin() {
    const [gpu, { gl }] = [this.#gpu, this.#gpu]
    if (!this.#prepared) {
      this.#prepared = makeBatches(this.#state)
      gpu.load(this.#prepared.bytes, new Set(this.#state.assembly.scene.geometries))
    }
    const { origin, box, plane } = this.#prepared
    // The radius leaves room for the grid.
    const { view, projection } = this.#camera.matrices(origin, 1.5 * Math.hypot(...boxSize(box)) || 1)
    gl.uniformMatrix4fv(gpu.uniform('view'), false, view)
    gl.uniformMatrix4fv(gpu.uniform('projection'), false, projection)
    gl.uniform4fv(gpu.uniform('plane'), plane)
    gl.depthMask(true)
    gl.depthFunc(gl.LEQUAL)
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT)
    // The shapes of a drawing all have one depth, so each covers those before it.
    if (this.#state.assembly.isFlat) gl.disable(gl.DEPTH_TEST)
    else gl.enable(gl.DEPTH_TEST)
    return { ...this.#prepared, view, projection }
  }

  /**
   * @param {number} mode
   * @param {Batch[]} batches
   */
  #drawFaces(mode, batches) {
    this.#gpu.gl.uniform1i(this.#gpu.uniform('mode'), mode)
    for (const batch of batches) {
      if (batch.geometry.primitive === 'triangles') this.#gpu.draw(batch, mode === Mode.edge)
    }
  }

  /**
   * WebGL's lines are one pixel of the canvas wide, which is too faint for a curve. So each is drawn three times,
   * a pixel apart.
   * @param {Batch[]} batches
   */
  #drawStrokes(batches) {
    const [gpu, { gl }] = [this.#gpu, this.#gpu]
    gl.uniform1i(gpu.uniform('mode'), Mode.stroke)
    for (const shift of [2, 1, 0]) {
      gl.viewport(shift & 1, shift >> 1, gl.drawingBufferWidth, gl.drawingBufferHeight)
      for (const batch of batches) if (shift === 0 || batch.geometry.primitive === 'lines') gpu.draw(batch)
    }
  }

  /**
   * Closes the solids that the section plane opens. Behind a pixel of a cap, an odd number of a solid's faces is
   * left, so one call counts them in the stencil buffer, and another paints where the count is odd.
   * @param {Batch[]} cut
   * @param {number[]} depth
   */
  #drawCaps(cut, depth, mode = Mode.cap) {
    const [gpu, { gl }] = [this.#gpu, this.#gpu]
    if (cut.length === 0 || !depth.every(Number.isFinite)) return
    const singles = (/** @type {Batch} */ batch) =>
      Array.from({ length: batch.count }, (_, index) => ({ ...batch, first: batch.first + index, count: 1 }))
    const isFew = cut.reduce((sum, batch) => sum + batch.count, 0) <= MOST_SINGLE_CAPS
    // Where solids overlap, the smaller one is painted later, so that a screw shows in its board.
    const bySize = cut.toSorted((a, b) => (b.geometry.volume ?? 0) - (a.geometry.volume ?? 0))

    gl.uniform1i(gpu.uniform('mode'), mode)
    gl.uniform4fv(gpu.uniform('capDepth'), depth)
    gl.enable(gl.STENCIL_TEST)
    gl.depthFunc(gl.ALWAYS)
    for (const batch of isFew ? bySize.flatMap(singles) : bySize) {
      for (const paints of [false, true]) {
        gl.colorMask(paints, paints, paints, paints)
        gl.depthMask(paints)
        gl.stencilFunc(paints ? gl.NOTEQUAL : gl.ALWAYS, 0, 0xff)
        gl.stencilOp(gl.KEEP, gl.KEEP, paints ? gl.ZERO : gl.INVERT)
        gpu.draw(batch)
      }
    }
    gl.depthFunc(gl.LEQUAL)
    gl.disable(gl.STENCIL_TEST)
    gl.uniform4fv(gpu.uniform('capDepth'), [0, 0, 0, 0])
  }
}

/**
 * Returns the factors that give the Z of a plane in clip space from the X, Y and W there. The third is 1.
 * @param {number[]} plane
 * @param {number[]} view
 * @param {number[]} projection
 */
function planeDepth(plane, view, projection) {
  const normal = AXES.map((axis) => dot(plane, [view[axis], view[axis + 4], view[axis + 8]]))
  const offset = plane[3] - dot(normal, view.slice(12))
  // The projection makes Z and W of the depth and of 1, by this matrix of two rows, which is inverted here.
  const [a, b, c, d] = [projection[10], projection[14], projection[11], projection[15]]
  const [z, w] = [normal[2] * d - offset * c, offset * a - normal[2] * b].map((it) => it / (a * d - b * c))
  return [-normal[0] / projection[0] / z, -normal[1] / projection[5] / z, 1, -w / z]
}

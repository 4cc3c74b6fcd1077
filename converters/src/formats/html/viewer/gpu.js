// Keeps the program and the buffers on the GPU, and issues the draw calls.

import { INSTANCE_BYTES } from './batches.js'
import { featureEdges } from './edges.js'
import { FRAGMENT_SHADER, VERTEX_SHADER } from './shaders.js'

/** @import { Geometry } from './scene.js' */
/** @typedef {Pick<Geometry, 'primitive' | 'positions' | 'indices' | 'colors'>} Drawable */
/** @typedef {{ buffer: WebGLBuffer, count: number }} IndexList */
/** @typedef {{ positions: WebGLBuffer, colors: WebGLBuffer | null, indices: IndexList, edges?: IndexList }} Stored */

/** The locations that the vertex shader gives its inputs. The matrix takes three. */
const Input = { position: 0, vertexColor: 1, matrix: 2, instanceColor: 5, nodeAndFlags: 6 }

export class Gpu {
  /** @type {Map<Drawable, Stored>} */
  #stored = new Map()
  /** @type {Map<string, WebGLUniformLocation | null>} */
  #uniforms = new Map()

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl
    this.program = link(gl)
    this.instances = gl.createBuffer()
    gl.useProgram(this.program)
    gl.polygonOffset(1.5, 2)
    gl.enableVertexAttribArray(Input.position)
    gl.vertexAttrib4f(Input.vertexColor, 1, 1, 1, 1)
    for (let location = Input.matrix; location <= Input.nodeAndFlags; location++) {
      gl.enableVertexAttribArray(location)
      gl.vertexAttribDivisor(location, 1)
    }
  }

  /** @param {string} name */
  uniform(name) {
    if (!this.#uniforms.has(name)) this.#uniforms.set(name, this.gl.getUniformLocation(this.program, name))
    return this.#uniforms.get(name) ?? null
  }

  /**
   * Takes the instances of the coming draw calls, and frees all geometry but that which is `needed`.
   * @param {Uint8Array} bytes
   * @param {Set<Drawable>} needed
   */
  load(bytes, needed) {
    const { gl } = this
    gl.bindBuffer(gl.ARRAY_BUFFER, this.instances)
    gl.bufferData(gl.ARRAY_BUFFER, bytes, gl.DYNAMIC_DRAW)
    for (const [geometry, { positions, colors, indices, edges }] of this.#stored) {
      if (needed.has(geometry)) continue
      for (const buffer of [positions, colors, indices.buffer, edges?.buffer]) gl.deleteBuffer(buffer ?? null)
      this.#stored.delete(geometry)
    }
  }

  /**
   * Draws a run of instances of one geometry, or only their edges.
   * @param {{ geometry: Drawable, first: number, count: number }} batch
   */
  draw({ geometry, first, count }, asEdges = false) {
    const { gl } = this
    const stored = this.#stored.get(geometry) ?? this.#store(geometry)
    gl.bindBuffer(gl.ARRAY_BUFFER, stored.positions)
    gl.vertexAttribPointer(Input.position, 3, gl.FLOAT, false, 0, 0)
    if (stored.colors) {
      gl.bindBuffer(gl.ARRAY_BUFFER, stored.colors)
      gl.vertexAttribPointer(Input.vertexColor, 4, gl.UNSIGNED_BYTE, true, 0, 0)
      gl.enableVertexAttribArray(Input.vertexColor)
    } else {
      gl.disableVertexAttribArray(Input.vertexColor)
    }

    // WebGL cannot begin a call at a later instance, so the pointers move there.
    const start = first * INSTANCE_BYTES
    gl.bindBuffer(gl.ARRAY_BUFFER, this.instances)
    for (let row = 0; row < 3; row++) {
      gl.vertexAttribPointer(Input.matrix + row, 4, gl.FLOAT, false, INSTANCE_BYTES, start + 16 * row)
    }
    gl.vertexAttribPointer(Input.instanceColor, 4, gl.UNSIGNED_BYTE, true, INSTANCE_BYTES, start + 48)
    gl.vertexAttribPointer(Input.nodeAndFlags, 4, gl.UNSIGNED_BYTE, false, INSTANCE_BYTES, start + 52)

    if (asEdges) stored.edges ??= this.#indexList(featureEdges(geometry))
    const indices = (asEdges && stored.edges) || stored.indices
    const primitive = { triangles: gl.TRIANGLES, lines: gl.LINES, points: gl.POINTS }[geometry.primitive]
    // Faces step back a little, so that their edges show. Some renderers would move lines too if this stayed on.
    if (geometry.primitive === 'triangles' && !asEdges) gl.enable(gl.POLYGON_OFFSET_FILL)
    else gl.disable(gl.POLYGON_OFFSET_FILL)
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, indices.buffer)
    gl.drawElementsInstanced(asEdges ? gl.LINES : primitive, indices.count, gl.UNSIGNED_INT, 0, count)
  }

  /** @param {Drawable} geometry */
  #store(geometry) {
    const target = this.gl.ARRAY_BUFFER
    /** @type {Stored} */
    const stored = {
      positions: this.#buffer(target, geometry.positions),
      colors: geometry.colors.length > 0 ? this.#buffer(target, geometry.colors) : null,
      indices: this.#indexList(geometry.indices),
    }
    this.#stored.set(geometry, stored)
    return stored
  }

  /** @param {Uint32Array} indices */
  #indexList(indices) {
    return { buffer: this.#buffer(this.gl.ELEMENT_ARRAY_BUFFER, indices), count: indices.length }
  }

  /**
   * @param {number} target
   * @param {ArrayBufferView} contents
   */
  #buffer(target, contents) {
    const buffer = this.gl.createBuffer()
    this.gl.bindBuffer(target, buffer)
    this.gl.bufferData(target, contents, this.gl.STATIC_DRAW)
    return buffer
  }
}

/** @param {WebGL2RenderingContext} gl */
function link(gl) {
  const program = gl.createProgram()
  const attach = (/** @type {number} */ type, /** @type {string} */ source) => {
    const shader = gl.createShader(type)
    if (!shader) throw new Error('the GPU is not available')
    gl.shaderSource(shader, source)
    gl.compileShader(shader)
    gl.attachShader(program, shader)
  }
  attach(gl.VERTEX_SHADER, VERTEX_SHADER)
  attach(gl.FRAGMENT_SHADER, FRAGMENT_SHADER)
  gl.linkProgram(program)
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program) ?? '')
  return program
}

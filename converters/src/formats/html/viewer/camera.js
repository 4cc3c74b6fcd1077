// A camera that circles a point, with Z up. Its angles are those of OpenSCAD's `$vpr`.

import { AXES, boxCenter, boxSize, clamp, cross, dot, minus, moved } from './math.js'

/** @import { Numbers } from './math.js' */

/** The tilt from above and the turn about Z of each standard view, in degrees. */
export const VIEWS = {
  diagonal: [55, 25],
  front: [90, 0],
  back: [90, 180],
  left: [90, 270],
  right: [90, 90],
  top: [0, 0],
  bottom: [180, 0],
}

/** Half the height of the picture, at a distance of 1. The field of view is OpenSCAD's 22.5°. */
const SLOPE = Math.tan((11.25 * Math.PI) / 180)
/** A fitted model takes this share of the picture. */
const FITTED_SHARE = 0.78

export class Camera {
  center = [0, 0, 0]
  tilt = VIEWS.diagonal[0]
  turn = VIEWS.diagonal[1]
  distance = 140
  isOrthographic = false
  /** The width of the picture, divided by its height. */
  aspect = 1

  /** The directions that point right, up, and out of the picture. */
  get axes() {
    const [tilt, turn] = [this.tilt, this.turn].map((degrees) => (degrees * Math.PI) / 180)
    const right = [Math.cos(turn), Math.sin(turn), 0]
    const back = [Math.sin(tilt) * Math.sin(turn), -Math.sin(tilt) * Math.cos(turn), Math.cos(tilt)]
    return [right, cross(back, right), back]
  }

  /**
   * This and the next two take lengths on the screen, in heights of the picture, with Y pointing up.
   * @param {number} x
   * @param {number} y
   */
  orbit(x, y) {
    this.turn -= x * 300
    this.tilt = clamp(this.tilt + y * 300, 0, 180)
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  pan(x, y) {
    const [[right, up], height] = [this.axes, 2 * SLOPE * this.distance]
    this.center = moved(moved(this.center, right, -x * height), up, -y * height)
  }

  /**
   * Enlarges the picture around a point, which is measured from its middle.
   * @param {number} factor
   */
  zoom(factor, x = 0, y = 0) {
    this.pan(-x, -y)
    this.distance = clamp(this.distance / factor, 1e-9, 1e18)
    this.pan(x, y)
  }

  /**
   * Aims at a box, from as near as shows all of it.
   * @param {Numbers} box
   */
  fit(box) {
    const [[right, up, back], size] = [this.axes, boxSize(box)]
    let distance = 0
    for (let corner = 0; corner < 8; corner++) {
      const point = AXES.map((axis) => size[axis] * ((corner >> axis) & 1 ? 0.5 : -0.5))
      const reach = Math.max(Math.abs(dot(point, right)) / this.aspect, Math.abs(dot(point, up)))
      const ahead = this.isOrthographic ? 0 : dot(point, back)
      distance = Math.max(distance, reach / (SLOPE * FITTED_SHARE) + ahead)
    }
    this.center = boxCenter(box)
    this.distance = distance || this.distance
  }

  /**
   * Returns the matrices for drawing positions that are relative to `origin`, in the order that WebGL takes.
   * @param {Numbers} origin
   * @param {number} radius Everything lies within this distance of the origin.
   */
  matrices(origin, radius) {
    const axes = this.axes
    const eye = minus(moved(this.center, axes[2], this.distance), origin)
    const view = [...AXES.flatMap((axis) => [...axes.map((it) => it[axis]), 0]), ...axes.map((it) => -dot(it, eye)), 1]

    const depth = dot(axes[2], eye)
    const far = Math.max(depth + radius, radius)
    const near = this.isOrthographic ? depth - radius : Math.max(depth - radius, Math.min(this.distance, far) / 100)
    const y = 1 / (SLOPE * (this.isOrthographic ? this.distance : 1))
    const [x, range] = [y / this.aspect, near - far]
    const depths = this.isOrthographic
      ? [0, 0, 2 / range, 0, 0, 0, (far + near) / range, 1]
      : [0, 0, (far + near) / range, -1, 0, 0, (2 * far * near) / range, 0]
    return { view, projection: [x, 0, 0, 0, 0, y, 0, 0, ...depths] }
  }
}

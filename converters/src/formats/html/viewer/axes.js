// Shows which way X, Y and Z point, in the corner of the picture.

import { byId } from './dom.js'

/** @import { Camera } from './camera.js' */

/** @param {Camera} camera */
export function drawAxes({ axes: [right, up, back] }) {
  byId('axes', SVGSVGElement)
    .querySelectorAll('g')
    .forEach((group, axis) => {
      const at = (/** @type {number} */ length) => `${length * right[axis]} ${-length * up[axis]}`
      group.querySelector('path')?.setAttribute('d', `M0 0L${at(20)}`)
      group.querySelector('text')?.setAttribute('transform', `translate(${at(28)})`)
      // An axis that points at the viewer has no length, and its letter would cover the others.
      group.setAttribute('opacity', Math.abs(back[axis]) > 0.99 ? '0' : '1')
    })
}

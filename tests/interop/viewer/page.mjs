// Runs in the browser: loads a model into Speckle's viewer, and measures what it hands to the GPU.

import { ObjectLoader2Factory } from '@speckle/objectloader2'
import { CameraController, DefaultViewerParams, GeometryType, SpeckleLoader, Viewer } from '@speckle/viewer'

const MILLIMETRES_PER_METRE = 1000
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
const AXES = [0, 1, 2]

class TextLoader extends SpeckleLoader {
  initObjectLoader(_resource, _token, _caching, text) {
    return ObjectLoader2Factory.createFromJSON(text)
  }
}

const vector = (attribute, index) => AXES.map((axis) => attribute.array[3 * index + axis])
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
const degreesBetween = (a, b) =>
  (Math.acos(Math.min(1, dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)))) * 180) / Math.PI || 0

/** The column-major matrix of each copy that a three.js mesh draws. */
function placements(mesh) {
  if (!mesh.instanceMatrix) return [IDENTITY]
  const numbers = mesh.instanceMatrix.array
  return Array.from({ length: mesh.count }, (_, copy) => numbers.subarray(16 * copy, 16 * copy + 16))
}

function measure(viewer) {
  const report = { triangles: 0, bend: 0 }
  const colors = new Set()
  const low = AXES.map(() => Infinity)
  const high = AXES.map(() => -Infinity)

  function addMesh(mesh) {
    const { index, attributes } = mesh.geometry
    const copies = placements(mesh)
    report.triangles += (index.count / 3) * copies.length
    for (let first = 0; first < index.count; first += 3) {
      const corners = AXES.map((corner) => index.array[first + corner])
      // A triangle is shaded as flat as the normals at its corners agree.
      const [a, b, c] = corners.map((corner) => vector(attributes.normal, corner))
      report.bend = Math.max(report.bend, degreesBetween(a, b), degreesBetween(b, c), degreesBetween(c, a))
    }
    for (const vertex of new Set(index.array)) {
      const point = vector(attributes.position, vertex)
      for (const matrix of copies) {
        for (const axis of AXES) {
          const coordinate = dot(AXES.map((column) => matrix[4 * column + axis]), point) + matrix[12 + axis]
          low[axis] = Math.min(low[axis], coordinate * MILLIMETRES_PER_METRE)
          high[axis] = Math.max(high[axis], coordinate * MILLIMETRES_PER_METRE)
        }
      }
    }
  }

  for (const batch of viewer.getRenderer().batcher.getBatches(undefined, GeometryType.MESH)) {
    batch.renderObject.traverse((object) => object.isMesh && addMesh(object))
    for (const { renderData } of batch.renderViews) {
      const material = renderData.renderMaterial
      const rgb = material && (material.color & 0xffffff).toString(16).padStart(6, '0')
      const alpha = material && Math.round(255 * material.opacity).toString(16).padStart(2, '0')
      if (material) colors.add(`#${rgb}${alpha}`)
    }
  }
  return { ...report, colors: [...colors].sort(), bounds: [...low, ...high] }
}

let viewer

/** Shows the text of a file, or else the object at the address `url` on a server. */
window.show = async ({ text, url }) => {
  if (!viewer) {
    viewer = new Viewer(document.querySelector('main'), DefaultViewerParams)
    await viewer.init()
    viewer.createExtension(CameraController)
  }
  await viewer.unloadAll()
  const tree = viewer.getWorldTree()
  await viewer.loadObject(url ? new SpeckleLoader(tree, url) : new TextLoader(tree, 'file', '', false, text), false)
  viewer.getExtension(CameraController).setCameraView([], false)
  viewer.requestRender()
  return measure(viewer)
}

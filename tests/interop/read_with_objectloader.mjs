// Loads a file with Speckle's JavaScript loader, expands its instances, and reports as JSON.

import { readFileSync } from 'node:fs'
import { ObjectLoader2Factory } from '@speckle/objectloader2'

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
const MILLIMETRES = { mm: 1, cm: 10, m: 1000, in: 25.4, ft: 304.8 }
const AXES = [0, 1, 2]

// The loader yields only what the closure of the root lists, so a gap there shows as a missing object.
const loader = ObjectLoader2Factory.createFromJSON(readFileSync(process.argv[2], 'utf8'))
const loaded = new Map()
for await (const object of loader.getObjectIterator()) loaded.set(object.id, object)
const root = (await loader.getRootObject()).base
await loader.disposeAsync()

function follow(value) {
  if (!value.referencedId) return value
  if (!loaded.has(value.referencedId)) throw new Error(`the loader did not yield ${value.referencedId}`)
  return loaded.get(value.referencedId)
}

const listed = (owner, name) => (owner[name] ?? owner[`@${name}`] ?? []).map(follow)
const numbers = (owner, name) => listed(owner, name).flatMap((item) => item.data ?? item)
const sum = (terms) => terms.reduce((total, term) => total + term, 0)

const multiply = (a, b) =>
  a.map((_, i) => sum([0, 1, 2, 3].map((k) => a[i - (i % 4) + k] * b[4 * k + (i % 4)])))
const determinant = (a, b, c) =>
  sum(AXES.map((i) => a[i] * (b.at(i - 2) * c.at(i - 1) - b.at(i - 1) * c.at(i - 2))))
const volumeFactor = (matrix) => determinant(...AXES.map((row) => matrix.slice(4 * row, 4 * row + 3)))
const matrixOf = ({ matrix, units }) =>
  matrix.map((entry, i) => (entry / matrix[15]) * ([3, 7, 11].includes(i) ? MILLIMETRES[units] : 1))

const report = { placements: {}, hosted: 0, mirrored: 0, volume: 0 }
const colors = new Set()
const low = []
const high = []

function addMesh(mesh, world) {
  const flat = numbers(mesh, 'vertices').map((number) => number * MILLIMETRES[mesh.units])
  const vertex = (index) => flat.slice(3 * index, 3 * index + 3)

  const codes = numbers(mesh, 'faces')
  for (let start = 0; start < codes.length; start += codes[start] + 1) {
    const face = codes.slice(start + 1, start + 1 + codes[start]).map(vertex)
    for (let i = 2; i < face.length; i++) {
      report.volume += (determinant(face[0], face[i - 1], face[i]) / 6) * Math.abs(volumeFactor(world))
    }
  }
  for (let index = 0; index < flat.length / 3; index++) {
    for (const axis of AXES) {
      const coordinate = sum([...vertex(index), 1].map((number, k) => world[4 * axis + k] * number))
      low[axis] = Math.min(low[axis] ?? Infinity, coordinate)
      high[axis] = Math.max(high[axis] ?? -Infinity, coordinate)
    }
  }
  if (mesh.renderMaterial) {
    colors.add(`#${(follow(mesh.renderMaterial).diffuse & 0xffffff).toString(16).padStart(6, '0')}`)
  }
}

function visit(object, world) {
  if (object.speckle_type === 'Objects.Geometry.Mesh') {
    addMesh(object, world)
  } else if (object.definition) {
    const definition = follow(object.definition)
    const inner = multiply(world, matrixOf(follow(object.transform)))
    const name = definition.name ?? ''
    report.placements[name] = (report.placements[name] ?? 0) + 1
    report.mirrored += volumeFactor(inner) < 0 ? 1 : 0
    report.hosted += listed(object, 'elements').length
    visit(definition, inner)
  }
  for (const name of ['geometry', 'displayValue', 'elements']) {
    for (const child of listed(object, name)) visit(child, world)
  }
}

visit(root, IDENTITY)
console.log(JSON.stringify({ ...report, colors: [...colors].sort(), bounds: [...low, ...high] }))

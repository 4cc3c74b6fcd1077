// Starts the viewer, and gives it one model after another.

import { showBill } from './bill.js'
import { showDetails } from './details.js'
import { arrangePanels } from './panels.js'
import { readScene } from './scene.js'
import { Stage } from './stage.js'
import { State } from './state.js'
import { connectHeader, connectTools } from './tools.js'
import { Tree } from './tree.js'

export class Viewer {
  /** @type {State | undefined} */
  #state

  constructor() {
    arrangePanels()
    connectHeader()
  }

  /** The geometries that the next scene may leave out. */
  get geometries() {
    return this.#state?.assembly.scene.geometries ?? []
  }

  /** @param {ArrayBuffer} bytes */
  show(bytes) {
    const scene = readScene(bytes, this.geometries)
    document.body.classList.add('has-model')
    if (this.#state) return this.#state.replace(scene)
    this.#state = new State(scene)
    const stage = new Stage(this.#state)
    // The details take room from the lists, which must know that before they scroll to the selection.
    showDetails(this.#state, stage)
    new Tree(this.#state, stage)
    showBill(this.#state, stage)
    connectTools(this.#state, stage)
  }
}

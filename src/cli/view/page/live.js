// Follows the server, and shows each new model and status.

import { byId, smallScreen } from '#viewer/dom.js'
import { Viewer } from '#viewer/viewer.js'
import { nextStatus, reasonOf, request } from './connection.js'
import { Customizer } from './customizer.js'
import { Downloads } from './download.js'
import { StatusDisplay } from './status.js'

const RETRY_MILLISECONDS = 2000

async function follow() {
  const [viewer, display, customizer] = [new Viewer(), new StatusDisplay(), new Customizer()]
  const downloads = new Downloads(customizer)
  byId('title').textContent = document.title
  byId('messages', HTMLDetailsElement).open = !smallScreen.matches
  let [version, scene] = [0, 0]
  for (;;) {
    try {
      const status = await nextStatus(version)
      if (status.scene !== scene) {
        const response = await request('/scene', { body: viewer.geometries.map((it) => it.id) })
        viewer.show(await response.arrayBuffer())
      }
      for (const part of [display, customizer, downloads]) part.update(status)
      version = status.version
      scene = status.scene
    } catch (error) {
      display.showDisconnected(reasonOf(error))
      version = 0
      await new Promise((retry) => setTimeout(retry, RETRY_MILLISECONDS))
    }
  }
}

follow()

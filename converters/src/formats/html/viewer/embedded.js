// Shows the scene that is stored in the page itself.

import { byId } from './dom.js'
import { Viewer } from './viewer.js'

/** @param {string} base64 */
function inflate(base64) {
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index)
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'))).arrayBuffer()
}

try {
  const viewer = new Viewer()
  viewer.show(await inflate(byId('scene').textContent ?? ''))
} catch (error) {
  document.body.classList.remove('has-model')
  byId('waiting').textContent = `The model cannot be shown. The file may be damaged, or the browser too old. (${error})`
}

// Downloads the model with the present values, and shows the command that does the same.

import { byId, element } from '#viewer/dom.js'
import { reasonOf, request } from './connection.js'
import { isSameValue } from './fields.js'

/** @import { Offer, Status } from './connection.js' */
/** @import { Customizer } from './customizer.js' */

export class Downloads {
  /** @type {Offer[]} */
  #offers = []
  #menu = byId('format', HTMLSelectElement)
  #preview = byId('as-previewed', HTMLInputElement)
  #customizer
  /** @type {AbortController | null} */
  #running = null

  /** @param {Customizer} customizer */
  constructor(customizer) {
    this.#customizer = customizer
    for (const input of [this.#menu, this.#preview]) input.addEventListener('change', () => this.#showCommand())
    byId('download').addEventListener('click', () => (this.#running ? this.#running.abort() : this.#download()))
    byId('copy').addEventListener('click', async () => {
      const command = byId('command')
      getSelection()?.selectAllChildren(command)
      const copied = navigator.clipboard.writeText(command.textContent ?? '')
      tell(
        await copied.then(
          () => ['Copied.'],
          () => ['The browser does not allow copying. The command is selected.'],
        ),
      )
    })
  }

  /** @param {Status} status */
  update({ downloads, form }) {
    const ids = (/** @type {Offer[]} */ offers) => offers.map((it) => it.id)
    if (!isSameValue(ids(downloads), ids(this.#offers))) {
      const option = (/** @type {Offer} */ { id, extension, description }) =>
        element('option', { value: id }, `.${extension} – ${description}`)
      this.#menu.replaceChildren(...downloads.map(option))
      this.#menu.value = 'stl'
    }
    this.#offers = downloads
    byId('preview-choice').hidden = !form
    this.#showCommand()
  }

  #showCommand() {
    const command = this.#offers[this.#menu.selectedIndex]?.commands[Number(this.#preview.checked)] ?? ''
    // Setting the same text again would undo the user's selection of it.
    if (byId('command').textContent !== command) byId('command').textContent = command
  }

  async #download() {
    const running = new AbortController()
    this.#running = running
    byId('download').textContent = 'Cancel'
    tell(['Converting…'])
    try {
      await this.#customizer.sending
      const query = { format: this.#menu.value, preview: String(this.#preview.checked) }
      const response = await request('/download', { query, signal: running.signal })
      /** @type {{ name: string, notes: string[] }} */
      const { name, notes } = JSON.parse(decodeURIComponent(response.headers.get('X-Download') ?? ''))
      const address = URL.createObjectURL(await response.blob())
      element('a', { href: address, download: name }).click()
      // The browser may read the file only once the user has chosen a place for it.
      setTimeout(() => URL.revokeObjectURL(address), 600_000)
      tell([`Made ${name}.`, ...notes.map((note) => `note: ${note}`)])
    } catch (error) {
      tell(running.signal.aborted ? ['Cancelled.'] : [reasonOf(error)], !running.signal.aborted)
    }
    this.#running = null
    byId('download').textContent = 'Download'
  }
}

/** @param {string[]} lines */
function tell(lines, isError = false) {
  byId('download-result').replaceChildren(...lines.map((line) => element(isError ? 'pre' : 'p', {}, line)))
}

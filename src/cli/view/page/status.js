// Shows how the run stands: its progress, its error, and its messages.

import { byId, element } from '#viewer/dom.js'
import { counted, formatNumber } from '#viewer/text.js'
import { isSameValue } from './fields.js'

/** @import { Status } from './connection.js' */

export class StatusDisplay {
  /** @type {Status['messages']} */
  #messages = []

  constructor() {
    byId('summary').after(byId('run-state'))
    byId('stage').append(byId('progress', HTMLProgressElement), byId('error'))
    byId('main').append(byId('messages'))
  }

  /** @param {Status} status */
  update({ isBusy, progress, seconds, error, messages, scene }) {
    const bar = byId('progress', HTMLProgressElement)
    bar.hidden = !isBusy
    if (progress) bar.value = progress[0] / progress[1]
    else bar.removeAttribute('value')

    const building = progress && `Building solids, ${progress.map(formatNumber).join(' of ')}`
    if (isBusy) showState('busy', building ?? 'Running…')
    else if (error) showState('failed', 'Failed')
    else showState('ready', `Built in ${seconds.toFixed(2)} s`)
    showError(error, scene > 0 ? 'This is the last model that worked.' : '')
    byId('waiting').textContent = isBusy ? 'Building the model…' : ''
    if (!isSameValue(messages, this.#messages)) this.#list(messages)
  }

  /** @param {string} reason */
  showDisconnected(reason) {
    byId('progress', HTMLProgressElement).hidden = true
    showState('failed', 'Not connected')
    showError(
      'The page has lost scadkit view. If that was started again, open the new address that it printed.',
      reason,
    )
  }

  /** @param {Status['messages']} messages */
  #list(messages) {
    this.#messages = messages
    const counts = ['warning', 'echo', 'note'].flatMap((kind) => {
      const count = messages.filter((it) => it.kind === kind).length
      return count === 0 ? [] : counted(count, kind).replace('echos', 'echoes')
    })
    byId('messages').hidden = messages.length === 0
    byId('message-counts').textContent = counts.join(', ')
    byId('message-list').replaceChildren(...messages.map(({ kind, text }) => element('pre', { class: kind }, text)))
  }
}

/**
 * @param {'busy' | 'failed' | 'ready'} state
 * @param {string} text
 */
function showState(state, text) {
  byId('run-state').dataset.state = state
  byId('run-state').textContent = text
}

/**
 * @param {string | null} error
 * @param {string} remark
 */
function showError(error, remark) {
  byId('error').hidden = !error
  // A screen reader reads an alert out each time that it is set.
  if (byId('error-text').textContent !== (error ?? '')) byId('error-text').textContent = error
  byId('error-remark').textContent = remark
}

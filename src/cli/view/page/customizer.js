// The Customizer: a field for each parameter, in its group, and the menu of saved sets.

import { byId, element } from '#viewer/dom.js'
import { request } from './connection.js'
import { isSameValue, makeField } from './fields.js'

/** @import { Form, Parameter, Status, Value, Values } from './connection.js' */

export class Customizer {
  /** @type {Form} */
  #form = { parameters: [], values: {}, sets: [] }
  #version = 0
  /** @type {Map<Parameter, (value: Value) => void>} */
  #fields = new Map()
  /** @type {Set<string>} */
  #closedGroups = new Set()
  #menu = byId('sets', HTMLSelectElement)
  /** @type {Values | null} The user's latest values, until the server's status has them. */
  #edited = null
  /** The version of the first status that has them. */
  #acknowledged = 0
  /** @type {Promise<void> | null} Settles once the server has the latest values. */
  sending = null

  constructor() {
    this.#menu.addEventListener('change', () =>
      this.#choose(this.#form.sets[this.#menu.selectedIndex - 1]?.values ?? {}),
    )
    // A field that is left shows the value that the model really has.
    byId('fields').addEventListener('focusout', () => setTimeout(() => this.#showValues()))
  }

  /** @param {Status} status */
  update({ form, version }) {
    if (!form) return
    const before = this.#form
    this.#form = form
    this.#version = version
    if (!isSameValue(form.parameters, before.parameters)) this.#makeFields()
    if (this.#menu.length === 0 || !isSameValue(form.sets, before.sets)) {
      const names = ["The script's values", ...form.sets.map((set) => set.name)]
      const changed = element('option', { disabled: '', hidden: '' }, 'Changed values')
      this.#menu.replaceChildren(...names.map((name) => element('option', {}, name)), changed)
    }
    byId('no-parameters').hidden = form.parameters.length > 0
    this.#menu.hidden = form.parameters.length === 0
    this.#showValues()
  }

  get #values() {
    if (!this.sending && this.#version >= this.#acknowledged) this.#edited = null
    return this.#edited ?? this.#form.values
  }

  #makeFields() {
    /** @type {Map<string, HTMLElement>} */
    const groups = new Map()
    this.#fields.clear()
    for (const parameter of this.#form.parameters) {
      const { root, show } = makeField(parameter, (value) => {
        const others = Object.entries(this.#values).filter(([name]) => name !== parameter.name)
        const own = isSameValue(value, parameter.initial) ? [] : [[parameter.name, value]]
        this.#choose(Object.fromEntries([...others, ...own]))
      })
      const name = parameter.group || 'Parameters'
      if (!groups.has(name)) groups.set(name, this.#makeGroup(name))
      groups.get(name)?.append(root)
      this.#fields.set(parameter, show)
    }
    byId('fields').replaceChildren(...groups.values())
  }

  /** @param {string} name */
  #makeGroup(name) {
    const group = element(
      'details',
      { open: this.#closedGroups.has(name) ? undefined : '' },
      element('summary', {}, name),
    )
    group.addEventListener('toggle', () =>
      group.open ? this.#closedGroups.delete(name) : this.#closedGroups.add(name),
    )
    return group
  }

  #showValues() {
    const values = this.#values
    for (const [{ name, initial }, show] of this.#fields) show(Object.hasOwn(values, name) ? values[name] : initial)

    const sorted = (/** @type {Values} */ them) => Object.entries(them).sort()
    const matches = [{}, ...this.#form.sets.map((set) => set.values)].map((it) =>
      isSameValue(sorted(it), sorted(values)),
    )
    // Two sets can have the same values, and the one that was chosen then stays.
    if (!matches[this.#menu.selectedIndex]) this.#menu.selectedIndex = [...matches, true].indexOf(true)
    const notes = this.#form.sets[this.#menu.selectedIndex - 1]?.notes ?? []
    byId('set-notes').replaceChildren(...notes.map((note) => element('p', {}, `note: ${note}`)))
  }

  /** @param {Values} values */
  #choose(values) {
    this.#edited = values
    this.sending ??= this.#send().finally(() => {
      this.sending = null
      this.#showValues()
    })
    this.#showValues()
  }

  /** One request at a time keeps the steps of a slider in order, and skips those that are already past. */
  async #send() {
    for (let sent = null; sent !== this.#edited; ) {
      sent = this.#edited
      // If the server refuses the values or is gone, the fields go back to its last status.
      this.#acknowledged = await request('/values', { body: sent }).then(
        (it) => it.json(),
        () => 0,
      )
    }
  }
}

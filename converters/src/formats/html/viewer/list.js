// A list of any length that stays quick, because only the rows in view are elements. It has a cursor, which the
// arrow keys and the mouse move.

import { element } from './dom.js'
import { clamp } from './math.js'

/** This many rows exist above and below those in view, so that scrolling shows no gap. */
const SPARE_ROWS = 10

/** @template T */
export class VirtualList {
  /** @type {T[]} */
  items = []
  /** @type {T | undefined} */
  cursor
  #holder
  #rows = element('div', { class: 'rows', role: 'none' })
  #handlers

  /**
   * @param {HTMLElement} holder It scrolls, and its style has a `--row-height` in pixels.
   * @param {object} handlers
   * @param {(item: T) => HTMLElement} handlers.render
   * @param {(item: T, target?: Element) => void} handlers.choose A click also tells the element that it hit.
   * @param {() => void} handlers.activate For a double click, or the enter key.
   * @param {(item: T) => boolean} [handlers.isHeading] The cursor passes over a heading.
   */
  constructor(holder, handlers) {
    this.#holder = holder
    this.#handlers = handlers
    holder.append(this.#rows)
    holder.addEventListener('scroll', () => this.render())
    new ResizeObserver(() => this.render()).observe(holder)
    holder.addEventListener('click', ({ target, detail }) => {
      if (!(target instanceof Element)) return
      const isOnButton = target.closest('button') !== null
      // The first click of the two may have opened the details, and moved another row under the pointer.
      if (detail === 2 && !isOnButton) return handlers.activate()
      const item = this.items[Number(target.closest('[data-index]')?.getAttribute('data-index') ?? -1)]
      if (item === undefined || handlers.isHeading?.(item)) return
      holder.focus({ preventScroll: true })
      handlers.choose(item, target)
    })
    holder.addEventListener('keydown', (event) => this.#onKey(event))
  }

  get #rowHeight() {
    return Number.parseFloat(getComputedStyle(this.#holder).getPropertyValue('--row-height')) || 1
  }

  render() {
    const [{ scrollTop, clientHeight }, height] = [this.#holder, this.#rowHeight]
    // The list may just have become shorter than the place that it is scrolled to.
    const top = Math.min(scrollTop, this.items.length * height - clientHeight)
    const first = Math.max(Math.floor(top / height) - SPARE_ROWS, 0)
    this.#holder.removeAttribute('aria-activedescendant')
    const rows = this.items
      .slice(first, first + Math.ceil(clientHeight / height) + 2 * SPARE_ROWS)
      .map((item, index) => {
        const row = this.#handlers.render(item)
        row.dataset.index = String(first + index)
        if (item === this.cursor) {
          row.id = `${this.#holder.id}-${first + index}`
          this.#holder.setAttribute('aria-activedescendant', row.id)
        }
        return row
      })
    this.#rows.style.cssText = `height: ${this.items.length * height}px; padding-top: ${first * height}px`
    this.#rows.replaceChildren(...rows)
  }

  /**
   * Puts the cursor on an item, and scrolls as little as brings that into view.
   * @param {T | undefined} item
   */
  reveal(item) {
    this.cursor = item
    const [holder, height, index] = [this.#holder, this.#rowHeight, item === undefined ? -1 : this.items.indexOf(item)]
    this.#rows.style.height = `${this.items.length * height}px`
    if (index >= 0)
      holder.scrollTop = clamp(holder.scrollTop, (index + 1) * height - holder.clientHeight, index * height)
    this.render()
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const page = Math.floor(this.#holder.clientHeight / this.#rowHeight)
    /** @type {Record<string, number>} */
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity }
    if (event.key === 'Enter') this.#handlers.activate()
    if (!Object.hasOwn(steps, event.key)) return
    event.preventDefault()
    const stops = this.items.filter((item) => !this.#handlers.isHeading?.(item))
    const from = this.cursor === undefined ? -1 : stops.indexOf(this.cursor)
    if (stops.length > 0) this.#handlers.choose(stops[clamp(from + steps[event.key], 0, stops.length - 1)])
  }
}

// Finds and makes elements. Strings always become text nodes, so nothing from a model can become markup.

/**
 * Returns the element of the page's markup that has this id.
 * @template {Element} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id)
  if (!(found instanceof (type ?? HTMLElement))) throw new Error(`the page has no element "${id}"`)
  return /** @type {T} */ (/** @type {Element} */ (found))
}

/**
 * Makes an element. An attribute that is `undefined` is left out, and so is a child that is empty or false.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | null | undefined>} [attributes]
 * @param {(Node | string | false | null | undefined)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== null) made.setAttribute(name, String(value))
  }
  for (const child of children) if (child) made.append(child)
  return made
}

/**
 * Makes one of the icons that the markup defines.
 * @param {string} name
 */
export function icon(name) {
  const svg = 'http://www.w3.org/2000/svg'
  const [picture, use] = [document.createElementNS(svg, 'svg'), document.createElementNS(svg, 'use')]
  picture.setAttribute('class', 'icon')
  picture.setAttribute('aria-hidden', 'true')
  use.setAttribute('href', `#icon-${name}`)
  picture.append(use)
  return picture
}

/**
 * Makes a dot in a colour.
 * @param {number[]} color Red, green, blue and alpha, from 0 to 255.
 */
export function swatch([red, green, blue, alpha]) {
  return element('span', { class: 'swatch', style: `background: rgb(${red} ${green} ${blue} / ${alpha / 255})` })
}

/** Matches on a phone, however it is held. */
export const smallScreen = matchMedia('(max-width: 760px) and (orientation: portrait), (max-height: 500px)')

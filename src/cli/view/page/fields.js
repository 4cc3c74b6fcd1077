// Makes the control for one parameter of the Customizer.

import { element, icon } from '#viewer/dom.js'

/** @import { Parameter, Value } from './connection.js' */
/** @typedef {{ inputs: HTMLElement[], show: (value: Value) => void }} Control */
/** @typedef {(value: Value) => void} OnChange */

/** @type {(a: unknown, b: unknown) => boolean} */
export const isSameValue = (a, b) => JSON.stringify(a) === JSON.stringify(b)

/**
 * @param {Parameter} parameter
 * @param {OnChange} onChange
 * @returns {{ root: HTMLElement, show: (value: Value) => void }}
 */
export function makeField(parameter, onChange) {
  const { name, caption, initial, options } = parameter
  const make = options
    ? menu
    : typeof initial === 'boolean'
      ? checkbox
      : typeof initial === 'string'
        ? textBox
        : numbers
  const { inputs, show } = make(parameter, onChange)
  const id = `parameter-${name}`
  inputs[0].id = id
  if (caption) for (const input of inputs) input.setAttribute('aria-describedby', `caption-${name}`)

  const title = `Reset ${name} to ${JSON.stringify(initial)}`
  const reset = element('button', { class: 'reset', title, 'aria-label': title }, icon('reset'))
  reset.addEventListener('click', () => {
    onChange(initial)
    inputs[0].focus()
  })
  const root = element(
    'div',
    { class: 'field' },
    element('div', { class: 'bar' }, element('label', { for: id }, name), reset),
    caption && element('p', { id: `caption-${name}` }, caption),
    element('div', { class: 'inputs' }, ...inputs),
  )
  return {
    root,
    show: (value) => {
      reset.hidden = isSameValue(value, initial)
      show(value)
    },
  }
}

/** @type {(parameter: Parameter, onChange: OnChange) => Control} */
function checkbox(_, onChange) {
  const input = element('input', { type: 'checkbox' })
  input.addEventListener('change', () => onChange(input.checked))
  return { inputs: [input], show: (value) => Object.assign(input, { checked: value }) }
}

/** @type {(parameter: Parameter, onChange: OnChange) => Control} */
function textBox({ maxLength }, onChange) {
  const input = element('input', { type: 'text', maxlength: maxLength, spellcheck: false, autocomplete: 'off' })
  input.addEventListener('input', () => onChange(input.value))
  return { inputs: [input], show: (value) => showUnlessTyping(input, value) }
}

/** @type {(parameter: Parameter, onChange: OnChange) => Control} */
function menu({ options = [], initial }, onChange) {
  // `-D` can give a value that is not on the menu.
  const choices = options.some((it) => it.value === initial)
    ? options
    : [{ name: String(initial), value: initial }, ...options]
  const select = element('select', {}, ...choices.map(({ name }) => element('option', {}, name)))
  select.addEventListener('change', () => onChange(choices[select.selectedIndex].value))
  return {
    inputs: [select],
    show: (value) => Object.assign(select, { selectedIndex: choices.findIndex((it) => it.value === value) }),
  }
}

/**
 * Makes a box for a number or for each number of a vector, and a slider for a number with a range.
 * @type {(parameter: Parameter, onChange: OnChange) => Control}
 */
function numbers({ name, initial, min, max, step = 1 }, onChange) {
  const isVector = Array.isArray(initial)
  const listOf = (/** @type {Value} */ value) => (Array.isArray(value) ? value : [Number(value)])
  const decimals = Math.max(...listOf(initial).map((it) => String(it).split('.')[1]?.length ?? 0))
  // A box without a stated step moves by the last digit of the script's value.
  const range = { min, max, step: step === 1 && (isVector || max === undefined) ? 10 ** -Math.min(decimals, 6) : step }
  const boxes = listOf(initial).map((_, index) =>
    element('input', {
      type: 'number',
      ...range,
      'aria-label': isVector ? `${name}[${index}]` : `${name}, as a number`,
    }),
  )
  const sliders = isVector || max === undefined ? [] : [element('input', { type: 'range', ...range })]
  if (!isVector && sliders.length === 0) boxes[0].removeAttribute('aria-label')

  for (const slider of sliders) slider.addEventListener('input', () => onChange(slider.valueAsNumber))
  for (const box of boxes) {
    // The server clamps a number to its range, and the box follows once the number is complete.
    box.addEventListener('change', () => {
      if (box.valueAsNumber < (min ?? -Infinity)) box.value = String(min)
      if (box.valueAsNumber > (max ?? Infinity)) box.value = String(max)
    })
    box.addEventListener('input', () => {
      const typed = boxes.map((it) => it.valueAsNumber)
      if (typed.every(Number.isFinite)) onChange(isVector ? typed : typed[0])
    })
  }
  return {
    inputs: [...sliders, ...boxes],
    show: (value) => {
      for (const slider of sliders) slider.value = String(value)
      for (const [index, box] of boxes.entries()) showUnlessTyping(box, listOf(value)[index])
    },
  }
}

/**
 * On the way to 120, the server clamps the 1 to the range, which must not replace what is being typed.
 * @param {HTMLInputElement} input
 * @param {Value} value
 */
function showUnlessTyping(input, value) {
  if (input !== document.activeElement) input.value = String(value)
}

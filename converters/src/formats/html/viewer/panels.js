// Puts the panels of the markup behind tabs: on both sides of the model, or all below it on a small screen.

import { byId, element } from './dom.js'

const roomForBothSides = matchMedia('(min-width: 1000px)')

export function arrangePanels() {
  const panels = [...document.querySelectorAll('section[data-tab]')].filter((it) => it instanceof HTMLElement)
  const arrange = () => {
    const isOnRight = (/** @type {HTMLElement} */ panel) => roomForBothSides.matches && panel.dataset.side === 'right'
    fillSide(
      byId('left'),
      panels.filter((panel) => !isOnRight(panel)),
    )
    fillSide(byId('right'), panels.filter(isOnRight))
  }
  roomForBothSides.addEventListener('change', arrange)
  arrange()
}

/**
 * Brings a panel to the front.
 * @param {string} id
 */
export function openPanel(id) {
  byId(`${id}-tab`).click()
}

/**
 * @param {HTMLElement} side
 * @param {HTMLElement[]} panels
 */
function fillSide(side, panels) {
  const tabs = panels.map((panel, index) => {
    const title = (panels.length > 2 && panel.dataset.shortTab) || panel.dataset.tab
    const tab = element('button', { id: `${panel.id}-tab`, role: 'tab', 'aria-controls': panel.id }, title)
    panel.setAttribute('role', 'tabpanel')
    panel.setAttribute('aria-labelledby', tab.id)
    tab.addEventListener('click', () => choose(index))
    tab.addEventListener('keydown', ({ key }) => {
      if (key !== 'ArrowLeft' && key !== 'ArrowRight') return
      const next = (index + (key === 'ArrowRight' ? 1 : panels.length - 1)) % panels.length
      choose(next)
      tabs[next].focus()
    })
    return tab
  })
  const choose = (/** @type {number} */ chosen) => {
    tabs.forEach((tab, index) => {
      tab.setAttribute('aria-selected', String(index === chosen))
      tab.tabIndex = index === chosen ? 0 : -1
      panels[index].hidden = index !== chosen
    })
  }
  side.hidden = panels.length === 0
  side.replaceChildren(element('div', { role: 'tablist' }, ...tabs), ...panels)
  choose(0)
}

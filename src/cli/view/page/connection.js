// Talks to `scadkit view`. `routes.rs` lists the requests.

/** @typedef {boolean | number | string | number[]} Value */
/** @typedef {Record<string, Value>} Values Those that differ from the script's, by name. */

/**
 * A parameter, as in OpenSCAD's `.param` files.
 * @typedef {object} Parameter
 * @property {string} name
 * @property {Value} initial
 * @property {string} [group]
 * @property {string} [caption]
 * @property {{ name: string, value: Value }[]} [options]
 * @property {number} [min]
 * @property {number} [max]
 * @property {number} [step]
 * @property {number} [maxLength]
 */

/** @typedef {{ name: string, values: Values, notes: string[] }} SavedSet Its notes name what it has in vain. */
/** @typedef {{ parameters: Parameter[], values: Values, sets: SavedSet[] }} Form */

/**
 * @typedef {object} Offer
 * @property {string} id
 * @property {string} extension
 * @property {string} description
 * @property {string[]} commands The command line with `$preview` false, and with it true.
 */

/**
 * @typedef {object} Status
 * @property {number} version
 * @property {number} scene The number of the last good model, or 0 before the first.
 * @property {boolean} isBusy
 * @property {[done: number, total: number] | null} progress
 * @property {number} seconds
 * @property {string | null} error
 * @property {{ kind: 'echo' | 'warning' | 'note', text: string }[]} messages
 * @property {Form | null} form
 * @property {Offer[]} downloads
 */

/**
 * Sends a request with the token of the page's own address. It fails with the server's words.
 * @param {string} path
 * @param {{ query?: Record<string, string>, body?: unknown, signal?: AbortSignal }} options A body makes it a POST.
 */
export async function request(path, { query, body, signal }) {
  const token = new URLSearchParams(location.search).get('token') ?? ''
  const post = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) }
  const response = await fetch(`${path}?${new URLSearchParams({ ...query, token })}`, { signal, ...(body ? post : {}) })
  if (!response.ok) throw new Error(await response.text())
  return response
}

/**
 * Waits for a status that is newer than a version.
 * @param {number} version
 * @returns {Promise<Status>}
 */
export async function nextStatus(version) {
  // A browser has only six connections to a server, so tabs in the background must not each hold one.
  while (document.hidden) await new Promise((resume) => addEventListener('visibilitychange', resume, { once: true }))
  return (await request('/status', { query: { after: String(version) } })).json()
}

/** @param {unknown} error */
export function reasonOf(error) {
  return error instanceof Error ? error.message : String(error)
}

// What this browser keeps between visits.

/**
 * What this browser keeps under the key. Null if there is nothing, or it is blocked or garbled.
 * @param {string} key
 * @returns {unknown}
 */
export function stored(key) {
  try {
    return JSON.parse(localStorage.getItem(`microwaveprop.${key}`) ?? "null");
  } catch {
    return null;
  }
}

/**
 * Keep a value in this browser, and say whether that worked.
 * @param {string} key
 * @param {unknown} value
 */
export function store(key, value) {
  try {
    localStorage.setItem(`microwaveprop.${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

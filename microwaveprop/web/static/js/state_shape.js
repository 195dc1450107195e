// The shape of the page's state, and its flat form in an address. Old links must keep opening, so
// no key may be renamed. Every value is text as it was typed, and an empty one means the default.

/** What every view shares. */
export const SHARED = {
  view: "forecast",
  band: "10G",
  layer: "duct_chance",
  mode: "cw",
  zone: "utc",
  units: "km",
  theme: "system",
  base: "outlines",
  ducts: "1",
  heard: "1",
  squares: "",
  map: "",
  place: "",
  time: "",
};

/** @template {string} Name @param {...Name} names */
const blank = (...names) =>
  /** @type {Record<Name, string>} */ (Object.fromEntries(names.map((name) => [name, ""])));

/** The values that hold for one band only, and are dropped when another is chosen. */
export const BY_BAND = {
  reach: blank("power", "gain", "tx_mode"),
  path: blank("power", "power_b", "gain_a", "gain_b", "tx_mode", "noise_figure"),
};

/** Each view's own values, which no other view reads. */
const VIEWS = {
  reach: { ...blank("height", "far_height", "reach_radius"), ...BY_BAND.reach },
  path: {
    ...blank("a", "b", "height_a", "height_b", "model", "foliage", "k", "wave", "scatter"),
    ...BY_BAND.path,
  },
  coverage: blank("site", "height", "rx_height", "radius", "k"),
  monitor: blank("monitor"),
};

export const NO_STATION = blank("qth", "mast", "rigs");
export const DEFAULTS = { ...SHARED, station: NO_STATION, ...VIEWS };

/** @typedef {typeof DEFAULTS} State */
/** @typedef {keyof typeof SHARED} Key */
/** @typedef {keyof typeof VIEWS} Owner */
/** @typedef {{[Part in keyof State]?: Partial<State[Part]>}} Changes */
/** @typedef {Record<string, string>} Flat */

export const OWNERS = /** @type {Owner[]} */ (Object.keys(VIEWS));

/**
 * The state that an address asks for. A key goes to the view that is shown, if that has one of the
 * name, and otherwise to the first view that does.
 * @param {Flat} flat
 * @returns {State}
 */
export function unflatten(flat) {
  const unread = new Map(Object.entries(flat));
  /** @param {Flat} defaults */
  function take(defaults) {
    const names = Object.keys(defaults);
    const part = Object.fromEntries(names.map((key) => [key, unread.get(key) ?? defaults[key]]));
    for (const key of names) unread.delete(key);
    return part;
  }
  const shownFirst = OWNERS.toSorted((a, b) => Number(b === flat.view) - Number(a === flat.view));
  const views = Object.fromEntries(shownFirst.map((owner) => [owner, take(VIEWS[owner])]));
  return /** @type {State} */ ({ ...take(SHARED), station: take(NO_STATION), ...views });
}

/**
 * What an address needs to show this state: no default, and nothing of a view that is not shown.
 * @param {State} state
 * @returns {Flat}
 */
export function flatten(state) {
  const keys = /** @type {Key[]} */ (Object.keys(SHARED));
  const owner = OWNERS.find((name) => name === state.view);
  const own = Object.entries({ ...state.station, ...(owner && state[owner]) });
  return Object.fromEntries([
    ...keys.filter((key) => state[key] !== SHARED[key]).map((key) => [key, state[key]]),
    ...own.filter(([, value]) => value),
  ]);
}

/**
 * @param {State} state
 * @param {Changes} changes
 * @returns {State}
 */
export function merged(state, changes) {
  const parts = /** @type {const} */ (["station", ...OWNERS]).map((part) => [
    part,
    { ...state[part], ...changes[part] },
  ]);
  return { ...state, ...changes, ...Object.fromEntries(parts) };
}

// The view's state, which lives in the URL so that it can be shared.

import { defined } from "./defined.js";
import { toast } from "./dom.js";

/**
 * The keys that have no default.
 * @typedef {"map" | "squares" | "place" | "time" | "monitor"
 *   | "qth" | "mast" | "rigs" | "power" | "gain" | "tx_mode"
 *   | "height" | "far_height" | "reach_radius" | "site" | "rx_height" | "radius" | "k"
 *   | "a" | "b" | "height_a" | "height_b" | "gain_a" | "gain_b" | "power_b"
 *   | "model" | "noise_figure" | "foliage" | "wave" | "scatter"} OptionalKey
 */
/** @typedef {typeof DEFAULTS & Partial<Record<OptionalKey, string>>} State */
/** @typedef {keyof State} Key */
/** @typedef {Key | "status" | "focus" | "palette"} Topic Something that can be watched. */
/** @typedef {Record<string, string | undefined>} Values An address may hold any keys. */

const DEFAULTS = {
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
};
/** @type {Record<string, unknown[]>} */
const REMEMBERED = {
  units: ["km", "mi"],
  zone: ["utc", "local"],
  theme: ["system", "dark", "light"],
};
const STEPS = ["view", "place", "a", "b", "site"]; // Back undoes a change to one of these
/** @type {[topics: string[], listener: () => void][]} */
const listeners = [];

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

const inAddress = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/**
 * The state that the address asks for. A link should show what its sender saw, so it uses only the
 * visitor's remembered theme. A bare address uses their units and clock as well.
 * @returns {State}
 */
function fromAddress() {
  const given = inAddress();
  const keys = Object.keys(given).length ? ["theme"] : Object.keys(REMEMBERED);
  const own = keys
    .filter((key) => REMEMBERED[key].includes(stored(key)))
    .map((key) => [key, stored(key)]);
  return { ...DEFAULTS, ...Object.fromEntries(own), ...given };
}

export const openedByLink = Object.keys(inAddress()).length > 0;

export const state = fromAddress();
/** @type {Values} */
const values = state;
/** @type {Values} */
const defaults = DEFAULTS;

/**
 * The server's latest replies, which are null until they arrive.
 * @type {{status: Api.Status | null, catalog: Api.Catalog | null}}
 */
export const server = { status: null, catalog: null };
// These two are for code that only runs once the reply has arrived.
export const catalog = () => defined(server.catalog);
export const latestStatus = () => defined(server.status);

/** This changes whenever the stored weather does. */
export function weatherVersion() {
  const { state, present_version, hours = [] } = server.status ?? {};
  return [state, present_version, ...hours.map((hour) => hour.version)].join();
}

/** @param {string[]} changed */
export function announce(changed) {
  for (const [keys, listener] of listeners)
    if (keys.some((key) => changed.includes(key))) listener();
}

/**
 * The address of this view. The `extra` values go into the link without changing the state.
 * @param {Partial<State>} [extra]
 */
export function link(extra = {}) {
  const own = Object.entries({ ...state, ...extra }).filter(
    ([key, value]) => value !== (defaults[key] ?? ""),
  );
  const text = new URLSearchParams(own).toString().replace(/%2C/g, ",").replace(/%3A/g, ":");
  return location.origin + location.pathname + (text && `#${text}`);
}

/** @type {number | undefined} */
let saving;
let recording = false;
let stepping = false;
const save = () => history.replaceState({ ours: true }, "", link());
/** @param {Values} changes */
const differences = (changes) =>
  Object.keys(changes).filter((key) => (values[key] ?? "") !== changes[key]);

/** Start adding to the browser's history. Changes made while the page opens are not added. */
export function startHistory() {
  recording = true;
  save();
}

/** Begin a new entry in the history. All the changes from one action go into the same entry. */
function step() {
  if (!recording || stepping) return;
  save();
  history.pushState({ ours: true }, "", link());
  stepping = true;
  setTimeout(() => (stepping = false));
}

/** @param {Partial<State>} changes */
export function update(changes) {
  const changed = differences(changes);
  if (changed.some((key) => STEPS.includes(key))) step();
  for (const [key, value] of Object.entries(changes))
    if (key in REMEMBERED && changed.includes(key)) store(key, value);
  apply(changes);
}

/** @param {Values} changes */
function apply(changes) {
  const changed = differences(changes);
  Object.assign(state, changes);
  // Browsers limit how often a page may rewrite its address.
  clearTimeout(saving);
  saving = setTimeout(save, 150);
  announce(changed);
}

/**
 * Call the listener now, and whenever one of these keys changes.
 * @param {Topic[]} keys
 * @param {() => void} listener
 */
export function watch(keys, listener) {
  listeners.push([keys, listener]);
  listener();
}

/**
 * Put back the default where a shared address holds a value that is not on offer.
 * @param {Key} key
 * @param {(string | undefined)[]} allowed
 */
export function restrict(key, allowed) {
  watch([key], () => {
    if (allowed.includes(state[key])) return;
    toast(`The link asks for ${key} “${state[key]}”, which is not on offer here.`);
    values[key] = defaults[key];
  });
}

// This follows Back, Forward, or a link pasted into this tab. Only a pasted link may change the
// units, the clock and the theme.
addEventListener("popstate", (event) => {
  const cleared = Object.fromEntries(Object.keys(state).map((key) => [key, ""]));
  /** @type {Values} */
  const changes = { ...cleared, ...fromAddress() };
  if (event.state?.ours) for (const key of Object.keys(REMEMBERED)) delete changes[key];
  stepping = true;
  apply(changes);
  stepping = false;
});

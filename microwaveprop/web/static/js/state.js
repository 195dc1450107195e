// The page's state, which lives in the URL so that it can be shared.

import { defined } from "./defined.js";
import { toast } from "./dom.js";
import { BY_BAND, flatten, merged, OWNERS, SHARED, unflatten } from "./state_shape.js";
import { store, stored } from "./storage.js";

/** @import { Changes, Key, State } from "./state_shape.js" */

/** @typedef {keyof State | "status" | "focus" | "palette" | "signals"} Topic What can be watched. */

/** @type {Record<string, unknown[]>} */
const REMEMBERED = {
  units: ["km", "mi"],
  zone: ["utc", "local"],
  theme: ["system", "dark", "light"],
};
/** @type {((changed: Topic[]) => void)[]} */
const listeners = [];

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
  return unflatten({ ...Object.fromEntries(own), ...given });
}

export const isEmbedded = new URLSearchParams(location.search).has("embed");
export const openedByLink = isEmbedded || Object.keys(inAddress()).length > 0;

/** Change it only through `update`. */
export const state = fromAddress();

/**
 * The server's latest replies, which are null until they arrive.
 */
export const server = {
  status: /** @type {Api.Status | null} */ (null),
  catalog: /** @type {Api.Catalog | null} */ (null),
  skewMs: 0, // how far its clock is ahead of the visitor's
  lost: "", // why the last request for the status failed
  expired: false, // whether it has been lost for so long that its "now" has passed
};
export const serverNow = () => Date.now() + server.skewMs;
// These two are for code that only runs once the reply has arrived.
export const catalog = () => defined(server.catalog);
export const latestStatus = () => defined(server.status);

/** This changes whenever the stored weather does. */
export function weatherVersion() {
  const { state, present_version, hours = [] } = server.status ?? {};
  return [state, present_version, ...hours.map((hour) => hour.version)].join();
}

/** @param {Topic[]} changed */
export function announce(changed) {
  for (const listener of listeners) listener(changed);
}

/**
 * The address of this view. The `extra` values go into the link without changing the state.
 * @param {Changes} [extra]
 */
export function link(extra = {}) {
  const own = flatten(merged(state, extra));
  const text = new URLSearchParams(own).toString().replace(/%2C/g, ",").replace(/%3A/g, ":");
  return location.origin + location.pathname + (isEmbedded ? "?embed" : "") + (text && `#${text}`);
}

/** @type {number | undefined} */
let saving;
let recording = false;
let stepping = false;
let returning = false; // whether the address is changing the state, and not the other way round
const save = () => history.replaceState({ ours: true }, "", link());
/** @param {unknown} a @param {unknown} b */
const differ = (a, b) => JSON.stringify(a) !== JSON.stringify(b);

/** What the visitor is asking about. Back undoes a change to it. @param {State} state */
export const subject = ({ view, place, path, coverage, monitor }) => [
  view,
  place,
  path.a,
  path.b,
  coverage.site,
  monitor,
];

/** Start adding to the browser's history. Changes made while the page opens are not added. */
export function startHistory() {
  recording = true;
  save();
}

/** Begin a new entry in the history. All the changes from one action go into the same entry. */
function step() {
  if (!recording || stepping || returning) return;
  save();
  history.pushState({ ours: true }, "", link());
  stepping = true;
  setTimeout(() => (stepping = false));
}

/** @param {Changes} changes Of the station or a view, only the values that are named change. */
export function update(changes) {
  const isNewBand = changes.band !== undefined && changes.band !== state.band;
  const next = merged(isNewBand ? merged(state, BY_BAND) : state, changes);
  if (differ(subject(next), subject(state))) step();
  const parts = /** @type {(keyof State)[]} */ (Object.keys(next));
  const changed = parts.filter((part) => differ(next[part], state[part]));
  if (!returning) for (const key of changed) if (key in REMEMBERED) store(key, next[key]);
  Object.assign(state, next);
  // Browsers limit how often a page may rewrite its address.
  clearTimeout(saving);
  saving = setTimeout(save, 150);
  announce(changed);
}

/**
 * Call the listener now, and whenever one of these is announced.
 * @param {Topic[]} topics
 * @param {() => void} listener
 */
export function watch(topics, listener) {
  listeners.push((changed) => topics.some((topic) => changed.includes(topic)) && listener());
  listener();
}

/**
 * Call the listener with what `read` gives: now, and whenever that comes out differently.
 * @template T
 * @param {() => T} read It must be quick, and give plain data.
 * @param {(value: T) => void} listener
 */
export function follow(read, listener) {
  let last = read();
  listeners.push(() => {
    const value = read();
    if (!differ(value, last)) return;
    last = value;
    listener(value);
  });
  listener(last);
}

/**
 * Put back the default where a shared address holds a value that is not on offer.
 * @param {Key} key
 * @param {string[]} allowed
 */
export function restrict(key, allowed) {
  function check() {
    if (allowed.includes(state[key])) return;
    toast(`The link asks for ${key} “${state[key]}”, which is not on offer here.`);
    state[key] = SHARED[key];
  }
  listeners.unshift(check); // so that no other listener sees the value
  check();
}

// This follows Back, Forward, or a link pasted into this tab. Only a pasted link may change the
// units, the clock, the theme, and the views that it does not show.
addEventListener("popstate", (event) => {
  /** @type {Changes} */
  const changes = fromAddress();
  const kept = [...Object.keys(REMEMBERED), ...OWNERS.filter((owner) => owner !== changes.view)];
  if (event.state?.ours) for (const part of kept) Reflect.deleteProperty(changes, part);
  returning = true;
  update(changes);
  returning = false;
});

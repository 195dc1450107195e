// The view's state, which lives in the URL so that it can be shared.

import { toast } from "./dom.js";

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
const REMEMBERED = {
  units: ["km", "mi"],
  zone: ["utc", "local"],
  theme: ["system", "dark", "light"],
};
const STEPS = ["view", "place", "a", "b", "site"]; // Back undoes a change to one of these
const listeners = [];

/** What this browser keeps under the key. Null if there is nothing, or it is blocked or garbled. */
export function stored(key) {
  try {
    return JSON.parse(localStorage.getItem(`microwaveprop.${key}`));
  } catch {
    return null;
  }
}

/** Keep a value in this browser, and say whether that worked. */
export function store(key, value) {
  try {
    localStorage.setItem(`microwaveprop.${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

const inAddress = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** A link shows what its sender saw, so of the visitor's own choices only the theme fills a gap in it. */
function fromAddress() {
  const given = inAddress();
  const keys = Object.keys(given).length ? ["theme"] : Object.keys(REMEMBERED);
  const own = keys
    .map((key) => [key, stored(key)])
    .filter(([key, value]) => REMEMBERED[key].includes(value));
  return { ...DEFAULTS, ...Object.fromEntries(own), ...given };
}

export const openedByLink = Object.keys(inAddress()).length > 0;

/** Every value is a string. `status` and `catalog` hold the server's latest replies. */
export const state = fromAddress();
export const server = { status: null, catalog: null };

export function announce(changed) {
  for (const [keys, listener] of listeners)
    if (keys.some((key) => changed.includes(key))) listener();
}

/** The address of this view, with any values that only the link is to carry. */
export function link(extra = {}) {
  const own = Object.entries({ ...state, ...extra }).filter(
    ([key, value]) => value !== (DEFAULTS[key] ?? ""),
  );
  const text = new URLSearchParams(own).toString().replace(/%2C/g, ",").replace(/%3A/g, ":");
  return location.origin + location.pathname + (text && `#${text}`);
}

let saving;
let recording = false;
let stepping = false;
const save = () => history.replaceState({ ours: true }, "", link());
const differences = (changes) =>
  Object.keys(changes).filter((key) => (state[key] ?? "") !== changes[key]);

/** Until this is called the page is still opening, which leaves nothing to go back to. */
export function startHistory() {
  recording = true;
  save();
}

/** Begin a new entry in the history. Whatever one action changes shares an entry. */
function step() {
  if (!recording || stepping) return;
  save();
  history.pushState({ ours: true }, "", link());
  stepping = true;
  setTimeout(() => (stepping = false));
}

export function update(changes) {
  const changed = differences(changes);
  if (changed.some((key) => STEPS.includes(key))) step();
  for (const key of changed) if (key in REMEMBERED) store(key, changes[key]);
  apply(changes);
}

function apply(changes) {
  const changed = differences(changes);
  Object.assign(state, changes);
  // Browsers limit how often a page may rewrite its address.
  clearTimeout(saving);
  saving = setTimeout(save, 150);
  announce(changed);
}

/** Call the listener now, and whenever one of these keys changes. */
export function watch(keys, listener) {
  listeners.push([keys, listener]);
  listener();
}

/** Put back the default where a shared address holds a value that is not on offer. */
export function restrict(key, allowed) {
  watch([key], () => {
    if (allowed.includes(state[key])) return;
    toast(`The link asks for ${key} “${state[key]}”, which is not on offer here.`);
    state[key] = DEFAULTS[key];
  });
}

// Back, Forward, or a link pasted into this tab. Only the link may change units, clock and theme.
addEventListener("popstate", (event) => {
  const cleared = Object.fromEntries(Object.keys(state).map((key) => [key, ""]));
  const changes = { ...cleared, ...fromAddress() };
  if (event.state?.ours) for (const key of Object.keys(REMEMBERED)) delete changes[key];
  stepping = true;
  apply(changes);
  stepping = false;
});

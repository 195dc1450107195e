// The view's state, which lives in the URL so that it can be shared.

import { toast } from "./dom.js";

const DEFAULTS = {
  view: "forecast", band: "10G", layer: "score", mode: "cw", zone: "utc", units: "km",
  base: "outlines", ducts: "1",
};
const listeners = [];

const fromUrl = () => ({ ...DEFAULTS, ...Object.fromEntries(new URLSearchParams(location.hash.slice(1))) });

/** Every value is a string. `status` and `catalog` hold the server's latest replies. */
export const state = fromUrl();
export const server = { status: null, catalog: null };

export function announce(changed) {
  for (const [keys, listener] of listeners) if (keys.some((key) => changed.includes(key))) listener();
}

let saving;
export function update(changes) {
  const changed = Object.keys(changes).filter((key) => (state[key] ?? "") !== changes[key]);
  Object.assign(state, changes);
  // Browsers limit how often a page may rewrite its address.
  clearTimeout(saving);
  saving = setTimeout(save, 150);
  announce(changed);
}

function save() {
  const own = Object.entries(state).filter(([key, value]) => value !== (DEFAULTS[key] ?? ""));
  const text = new URLSearchParams(own).toString().replace(/%2C/g, ",").replace(/%3A/g, ":");
  history.replaceState(null, "", text ? `#${text}` : location.pathname);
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

addEventListener("hashchange", () => {
  const cleared = Object.fromEntries(Object.keys(state).map((key) => [key, ""]));
  update({ ...cleared, ...fromUrl() });
});

// Form fields that are tied to the view's state.

import { address } from "./api.js";
import { h } from "./dom.js";
import { state, update, watch } from "./state.js";

/** A text box, or with `choices` a list. It is made once, so that typing survives a redraw. */
export function field(key, label, placeholder, choices) {
  const attributes = { id: `field-${key}`, onchange: () => update({ [key]: control.value.trim() }) };
  const control = choices
    ? h("select", attributes, Object.entries(choices).map(([value, text]) => h("option", { value }, text)))
    : h("input", { ...attributes, placeholder, autocomplete: "off", autocapitalize: "off", spellcheck: "false" });
  watch([key], () => (control.value = state[key] ?? ""));
  return h("label", null, label, control);
}

export const fields = (...children) => h("div", { class: "fields" }, children);

export const chosen = (keys) => Object.fromEntries(keys.map((key) => [key, state[key]]));

export const downloads = (path, parameters, kinds) =>
  h("p", { class: "downloads" }, Object.entries(kinds).map(([kind, text]) => h("a", { href: address(`${path}.${kind}`, parameters) }, text)));

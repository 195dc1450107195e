// Form fields that are tied to the view's state.

import { address } from "./api.js";
import { h } from "./dom.js";
import { STATION_KEYS } from "./equipment.js";
import { distanceUnit, heightUnit, miles } from "./format.js";
import { state, update, watch } from "./state.js";

export const PLAIN = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
export const HEIGHT = { unit: heightUnit, metric: "m" };
export const DISTANCE = { unit: distanceUnit, metric: "km" };

const isBare = (text) => /^[\d.,]+$/.test(text);

/** The server reads a bare length as metric, so one typed in feet or miles is given its unit. */
export const typedLength = (text, kind) => (miles() && isBare(text) ? text + kind.unit() : text);
export const shownLength = (text, kind) => (miles() && isBare(text) ? text + kind.metric : text);

/**
 * A text box, or with `choices` a list. It is made once, so that typing survives a redraw.
 * `otherwise()` gives what applies while the state has no value; `length` is HEIGHT or DISTANCE.
 */
export function field(key, label, placeholder, { choices, otherwise, length } = {}) {
  function onchange() {
    const text = control.value.trim();
    update({ [key]: length ? typedLength(text, length) : text });
    fill();
  }
  function fill() {
    const text = state[key] || otherwise?.() || "";
    control.value = length ? shownLength(text, length) : text;
    caption.textContent = length ? `${label}, ${length.unit()}` : label;
  }
  const attributes = { id: `field-${key}`, onchange };
  const caption = h("span");
  const control = choices
    ? h(
        "select",
        attributes,
        Object.entries(choices).map(([value, text]) => h("option", { value }, text)),
      )
    : h("input", { ...attributes, ...PLAIN, placeholder });
  watch([key, ...STATION_KEYS, "band", "mode", "units"], fill);
  return h("label", null, caption, control);
}

export const fields = (...children) => h("div", { class: "fields" }, children);

export const chosen = (keys) => Object.fromEntries(keys.map((key) => [key, state[key]]));

export const downloads = (path, parameters, kinds) =>
  h(
    "p",
    { class: "downloads" },
    Object.entries(kinds).map(([kind, text]) =>
      h("a", { href: address(`${path}.${kind}`, parameters) }, text),
    ),
  );

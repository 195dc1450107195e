// Form fields that are tied to the view's state.

import { address } from "./api.js";
import { h, show } from "./dom.js";
import { STATION_KEYS } from "./equipment.js";
import { distanceUnit, heightUnit, miles } from "./format.js";
import { state, update, watch } from "./state.js";

/** @import { Query } from "./api.js" */
/** @import { Child } from "./dom.js" */
/** @import { Key } from "./state.js" */

/** @typedef {{unit: () => string, metric: string}} Length A kind of length, and its units. */

export const PLAIN = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
export const HEIGHT = { unit: heightUnit, metric: "m" };
export const DISTANCE = { unit: distanceUnit, metric: "km" };

/** @param {string} text */
const isBare = (text) => /^[\d.,]+$/.test(text);

/**
 * The server reads a bare length as metric, so one typed in feet or miles is given its unit.
 * @param {string} text
 * @param {Length} kind
 */
export const typedLength = (text, kind) => (miles() && isBare(text) ? text + kind.unit() : text);
/** @param {string} text @param {Length} kind */
export const shownLength = (text, kind) => (miles() && isBare(text) ? text + kind.metric : text);

/**
 * A text box, or a menu. It is made only once, so that a redraw does not lose what is being typed.
 * @param {Key} key
 * @param {string} label
 * @param {string} placeholder
 * @param {object} [options]
 * @param {Record<string, string>} [options.choices] The text of each value, for a menu.
 * @param {() => string | undefined} [options.otherwise] What applies while the state has no value.
 * @param {Length} [options.length] HEIGHT or DISTANCE, if the field holds a length.
 */
export function field(key, label, placeholder, { choices, otherwise, length } = {}) {
  function onchange() {
    const text = control.value.trim();
    update({ [key]: length ? typedLength(text, length) : text });
    fill();
  }
  function fill() {
    const text = state[key] || otherwise?.() || "";
    // A link may name a choice that the menu lacks, such as a bandwidth for the mode.
    if (choices) {
      const entries = Object.entries({ ...choices, [text]: choices[text] ?? text });
      show(
        control,
        entries.map(([value, words]) => h("option", { value }, words)),
      );
    }
    control.value = length ? shownLength(text, length) : text;
    caption.textContent = length ? `${label}, ${length.unit()}` : label;
  }
  const attributes = { id: `field-${key}`, onchange };
  const caption = h("span");
  const control = choices
    ? h("select", attributes)
    : h("input", { ...attributes, ...PLAIN, placeholder });
  watch([key, ...STATION_KEYS, "band", "mode", "units"], fill);
  return h("label", null, caption, control);
}

/** @param {Child[]} children */
export const fields = (...children) => h("div", { class: "fields" }, children);

/** @param {Key[]} keys */
export const chosen = (keys) => Object.fromEntries(keys.map((key) => [key, state[key]]));

/**
 * @param {string} path
 * @param {Query} parameters
 * @param {Record<string, string>} kinds The link's text for each file extension.
 */
export const downloads = (path, parameters, kinds) =>
  h(
    "p",
    { class: "downloads" },
    Object.entries(kinds).map(([kind, text]) =>
      h("a", { href: address(`${path}.${kind}`, parameters) }, text),
    ),
  );

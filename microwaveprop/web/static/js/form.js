// Form fields that are tied to the view's state.

import { antennaList } from "./antennas.js";
import { h, show } from "./dom.js";
import { distanceUnit, heightUnit, miles } from "./format.js";
import { follow, state } from "./state.js";

/** @import { Child } from "./dom.js" */

/** @typedef {{unit: () => string, metric: string}} Length A kind of length, and its units. */

export const PLAIN = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
export const HEIGHT = { unit: heightUnit, metric: "m" };
export const ANTENNA = { isAntenna: true, hint: "Yagi, 60cm, 17dBi" };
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
 * @typedef {object} FieldOptions
 * @property {string | (() => string)} [hint] The placeholder.
 * @property {Record<string, string>} [choices] The text of each value, for a menu.
 * @property {boolean} [isAntenna] Whether to offer the chosen band's typical antennas.
 * @property {Length} [length] HEIGHT or DISTANCE, if the field holds a length.
 */

/**
 * A maker of text boxes and menus for one view. Each is made only once, so that a redraw does not
 * lose what is being typed.
 * @template {string} Name
 * @param {(changes: Partial<Record<Name, string>>) => void} write
 */
export function fieldsOf(write) {
  /**
   * @param {Name} name
   * @param {string} label
   * @param {() => string | undefined} read The value in force, typed or not.
   * @param {FieldOptions} [options]
   */
  return (name, label, read, { hint = "", choices, length, isAntenna } = {}) => {
    const shown = () => (length ? shownLength(read() ?? "", length) : (read() ?? ""));
    function onchange() {
      const text = control.value.trim();
      const changes = { [name]: length ? typedLength(text, length) : text };
      write(/** @type {Record<Name, string>} */ (changes));
      control.value = shown();
    }
    const attributes = { id: `field-${name}`, onchange };
    const caption = h("span");
    const control = choices ? h("select", attributes) : h("input", { ...attributes, ...PLAIN });
    follow(shown, (text) => {
      // A link may name a choice that the menu lacks, such as a bandwidth for the mode.
      const entries = choices ? Object.entries({ ...choices, [text]: choices[text] ?? text }) : [];
      show(
        control,
        entries.map(([value, words]) => h("option", { value }, words)),
      );
      control.value = text;
    });
    follow(
      () => [
        length ? `${label}, ${length.unit()}` : label,
        typeof hint === "string" ? hint : hint(),
      ],
      ([words, placeholder]) => {
        caption.textContent = words;
        if (placeholder) control.setAttribute("placeholder", placeholder);
      },
    );
    if (isAntenna)
      follow(
        () => antennaList(state.band),
        (id) => control.setAttribute("list", id),
      );
    return h("label", null, caption, control);
  };
}

/** @param {Child[]} children */
export const fields = (...children) => h("div", { class: "fields" }, children);

// The pickers on the map and the options, each bound to a key of the state.

import { $, $$, $as, h } from "./dom.js";
import { sentenceCase } from "./format.js";
import { restrict, state, update, watch } from "./state.js";

/** @import { Key } from "./state_shape.js" */

/**
 * @template {{name: string}} Entry
 * @param {Entry[]} entries
 * @param {(entry: Entry) => string} label
 */
const options = (entries, label) =>
  entries.map((entry) => h("option", { value: entry.name }, label(entry)));

/** @param {HTMLElement} control */
const keyOf = (control) => /** @type {Key} */ (control.dataset.state);

/** @param {HTMLInputElement} control */
function bindCheckbox(control) {
  const key = keyOf(control);
  watch([key], () => (control.checked = Boolean(state[key])));
  control.addEventListener("change", () => update({ [key]: control.checked ? "1" : "" }));
}

/** @param {HTMLSelectElement} control */
function bindMenu(control) {
  const key = keyOf(control);
  restrict(
    key,
    [...control.options].map((option) => option.value),
  );
  watch([key], () => (control.value = state[key]));
  control.addEventListener("change", () => update({ [key]: control.value }));
}

/**
 * The two main layers have buttons, and the others share a menu.
 * @param {Api.LayerEntry[]} layers
 */
function startLayers(layers) {
  const buttons = $$(HTMLButtonElement, "#layers button");
  const menu = $as(HTMLSelectElement, "#layer");
  const others = layers.filter(({ name }) => !buttons.some((button) => button.value === name));
  menu.append(...options(others, (layer) => layer.title));
  restrict(
    "layer",
    layers.map(({ name }) => name),
  );
  for (const button of buttons)
    button.addEventListener("click", () => update({ layer: button.value }));
  menu.addEventListener("change", () => update({ layer: menu.value }));
  watch(["layer"], () => {
    for (const button of buttons)
      button.setAttribute("aria-pressed", String(button.value === state.layer));
    const inMenu = others.some(({ name }) => name === state.layer);
    menu.value = inMenu ? state.layer : "";
    menu.classList.toggle("chosen", inMenu);
  });
}

/** @param {Api.Catalog} catalog */
export function startControls({ bands, layers, base_maps }) {
  $("#band").append(...options(bands, (band) => band.label));
  $("#base").append(...options(base_maps, (base) => sentenceCase(base.name)));
  $$(HTMLSelectElement, "select[data-state]").forEach(bindMenu);
  $$(HTMLInputElement, "input[data-state]").forEach(bindCheckbox);
  startLayers(layers);
}

// The pickers on the map and the options, each bound to a key of the state.

import { $, h } from "./dom.js";
import { sentenceCase } from "./format.js";
import { restrict, state, update, watch } from "./state.js";

const options = (entries, label) =>
  entries.map((entry) => h("option", { value: entry.name }, label(entry)));

function bind(control) {
  const key = control.dataset.state;
  if (control.type === "checkbox") {
    watch([key], () => (control.checked = Boolean(state[key])));
    control.addEventListener("change", () => update({ [key]: control.checked ? "1" : "" }));
    return;
  }
  restrict(
    key,
    [...control.options].map((option) => option.value),
  );
  watch([key], () => (control.value = state[key]));
  control.addEventListener("change", () => update({ [key]: control.value }));
}

/** The two main layers have buttons, and the others share a menu. */
function startLayers(layers) {
  const buttons = [...document.querySelectorAll("#layers button")];
  const menu = $("#layer");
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
    for (const button of buttons) button.setAttribute("aria-pressed", button.value === state.layer);
    const inMenu = others.some(({ name }) => name === state.layer);
    menu.value = inMenu ? state.layer : "";
    menu.classList.toggle("chosen", inMenu);
  });
}

export function startControls({ bands, layers, base_maps }) {
  $("#band").append(...options(bands, (band) => band.label));
  $("#base").append(...options(base_maps, (base) => sentenceCase(base.name)));
  document.querySelectorAll("[data-state]").forEach(bind);
  startLayers(layers);
}

// Light or dark, following the system until the visitor chooses.

import { $as } from "./dom.js";
import { announce, state, watch } from "./state.js";

const systemIsLight = matchMedia("(prefers-color-scheme: light)");

function apply() {
  const system = systemIsLight.matches ? "light" : "dark";
  const root = document.documentElement;
  root.dataset.theme = ["light", "dark"].includes(state.theme) ? state.theme : system;
  root.dataset.layer = state.layer;
  document.body.dataset.view = state.view;
  $as(HTMLMetaElement, "meta[name=theme-color]").content =
    getComputedStyle(root).getPropertyValue("--bg");
  announce(["palette"]); // canvases do not follow the style sheet by themselves
}

export function startTheme() {
  systemIsLight.addEventListener("change", apply);
  watch(["theme", "layer", "view"], apply);
}

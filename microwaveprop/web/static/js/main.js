import { get } from "./api.js";
import { $, h, show, toast } from "./dom.js";
import { coordinates, sentenceCase } from "./format.js";
import { startLegend } from "./legend.js";
import { map, startMap } from "./map.js";
import { closePanel } from "./panel.js";
import { startSquares } from "./squares.js";
import { restrict, server, startHistory, state, update, watch } from "./state.js";
import { startStation } from "./station.js";
import { notify, startStatus } from "./status.js";
import { startTimebar } from "./timebar.js";
import coverage from "./views/coverage.js";
import forecast from "./views/forecast.js";
import path from "./views/path.js";
import reach from "./views/reach.js";
import scorecard from "./views/scorecard.js";

const VIEWS = { forecast, reach, path, coverage, scorecard };
const view = () => VIEWS[state.view];

function startControls({ bands, layers, base_maps }) {
  const options = (entries, label) => entries.map((entry) => h("option", { value: entry.name }, label(entry)));
  $("#band").append(...options(bands, (band) => band.label));
  $("#layer").append(...options(layers, (layer) => layer.title));
  $("#base").append(...options(base_maps, (base) => sentenceCase(base.name)));
  restrict("mode", ["cw", "ssb", "fm"]);
  for (const control of document.querySelectorAll("[data-state]")) {
    const key = control.dataset.state;
    const isBox = control.type === "checkbox";
    if (!isBox) restrict(key, [...control.options].map((option) => option.value));
    watch([key], () => (isBox ? (control.checked = Boolean(state[key])) : (control.value = state[key])));
    control.addEventListener("change", () => update({ [key]: isBox ? (control.checked ? "1" : "") : control.value }));
  }
}

function startViews() {
  restrict("view", Object.keys(VIEWS));
  let current;
  watch(["view"], () => {
    current?.leave();
    closePanel();
    current = view();
    document.body.dataset.view = state.view;
    show($("#views"), Object.entries(VIEWS).map(([name, { title }]) =>
      h("button", { id: `view-${name}`, "aria-current": String(name === state.view), onclick: () => update({ view: name }) }, title)));
  });
  for (const each of Object.values(VIEWS)) watch(["view", ...each.follows], () => each === view() && each.draw());

  map.on("click", ({ latlng }) => view().pick(coordinates(latlng)));
  addEventListener("keydown", ({ key }) => key === "Escape" && !$("#options").matches(":popover-open") && view().close?.());
  $("#search").addEventListener("submit", (event) => {
    event.preventDefault();
    const text = $("#query").value.trim();
    if (text) get("place", { q: text }).then(({ place }) => view().pick(place), (error) => toast(error.message));
    if (matchMedia("(pointer: coarse)").matches) $("#query").blur(); // puts the keyboard away
  });
  $("#locate").addEventListener("click", () =>
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => view().pick(coordinates({ lat: coords.latitude, lng: coords.longitude })),
      () => toast("Your location is not available. Allow it in the browser, or type your locator."),
      { timeout: 10_000 },
    ),
  );
}

notify("Loading the forecast…", "", true);
try {
  server.catalog = await get("catalog");
} catch (error) {
  notify("Cannot load the forecast", `${error.message} Reload the page to try again.`);
}
if (server.catalog) {
  startControls(server.catalog);
  await Promise.all([startMap(), startStatus()]);
  startSquares();
  startLegend();
  startTimebar();
  startStation();
  startViews();
  startHistory();
}

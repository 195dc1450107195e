import { get, messageOf } from "./api.js";
import { startBaseMap } from "./basemap.js";
import { startControls } from "./controls.js";
import { $, $as, h, show, toast } from "./dom.js";
import { startFeeds } from "./feeds.js";
import { coordinates } from "./format.js";
import { startHeard } from "./heard.js";
import { homeBounds } from "./home.js";
import { startLegend } from "./legend.js";
import { map, startMap } from "./map.js";
import { closePanel } from "./panel.js";
import { startSharing } from "./share.js";
import { startSheet } from "./sheet.js";
import { startSquares } from "./squares.js";
import { restrict, server, startHistory, state, update, watch } from "./state.js";
import { startStation } from "./station.js";
import { notify, startStatus } from "./status.js";
import { startTheme } from "./theme.js";
import { startTimebar } from "./timebar.js";
import coverage from "./views/coverage.js";
import forecast from "./views/forecast.js";
import monitor from "./views/monitor.js";
import path from "./views/path.js";
import reach from "./views/reach.js";
import scorecard from "./views/scorecard.js";

/** @import { View } from "./panel.js" */

/** @type {Record<string, View>} */
const VIEWS = { forecast, reach, path, coverage, scorecard, monitor };
const view = () => VIEWS[state.view];

/**
 * Hand a place to the view, and hide any message about the previous place.
 * @param {string} place
 */
function pick(place) {
  toast("");
  view().pick(place);
}

function startViews() {
  restrict("mode", ["cw", "ssb", "fm"]);
  restrict("view", Object.keys(VIEWS));
  /** @type {View | undefined} */
  let current;
  watch(["view"], () => {
    current?.leave();
    closePanel();
    current = view();
    show(
      $("#views"),
      Object.entries(VIEWS).map(([name, { title }]) => {
        const onclick = () => update({ view: name });
        const chosen = String(name === state.view);
        return title && h("button", { id: `view-${name}`, "aria-current": chosen, onclick }, title);
      }),
    );
  });
  for (const each of Object.values(VIEWS)) {
    watch(["view", ...each.follows], () => each === view() && each.draw());
  }

  map.on("click", ({ latlng }) => pick(coordinates(latlng)));
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && !document.querySelector(":popover-open, dialog[open]")) view().close();
  });
  $("#search").addEventListener("submit", (event) => {
    event.preventDefault();
    const text = $as(HTMLInputElement, "#query").value.trim();
    toast("");
    if (text)
      get("place", { q: text }).then(
        ({ place }) => pick(place),
        (error) => toast(error.message),
      );
    if (matchMedia("(pointer: coarse)").matches) $("#query").blur(); // puts the keyboard away
  });
  $("#locate").addEventListener("click", () =>
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => pick(coordinates({ lat: coords.latitude, lng: coords.longitude })),
      () => toast("Your location is not available. Allow it in the browser, or type your locator."),
      { timeout: 10_000 },
    ),
  );
}

startTheme();
notify("Loading the forecast…", "", true);
try {
  server.catalog = await get("catalog");
} catch (error) {
  notify("Cannot load the forecast", `${messageOf(error)} Reload the page to try again.`);
}
if (server.catalog) {
  startControls(server.catalog);
  // The forecast is still of use without towns, or without knowing its extent.
  const [{ towns }, { bounds }] = await Promise.all([
    get("towns").catch(() => ({ towns: [] })),
    get("tiles/score.json").catch(() => ({ bounds: null })),
    startStatus(),
  ]);
  startMap(homeBounds(towns, server.status?.hours.length ? bounds : null));
  await startBaseMap(towns);
  startSheet();
  startSharing();
  startFeeds();
  startSquares();
  startLegend();
  startHeard();
  startTimebar();
  startStation();
  startViews();
  startHistory();
}

import { startAntennas } from "./antennas.js";
import { get, latestOnly, persist } from "./api.js";
import { startBaseMap } from "./basemap.js";
import { startControls } from "./controls.js";
import { $, $as, h, show, toast } from "./dom.js";
import { startEmbedded } from "./embed.js";
import { startFeeds } from "./feeds.js";
import { coordinates, wording } from "./format.js";
import { startHeard } from "./heard.js";
import { homeBounds } from "./home.js";
import { startInstalling } from "./installing.js";
import { startKeeping } from "./kept.js";
import { startLegend } from "./legend.js";
import { map, startMap } from "./map.js";
import { startMonitors } from "./monitors.js";
import { notify } from "./notice.js";
import { closePanel } from "./panel.js";
import { startSharing } from "./share.js";
import { startSheet } from "./sheet.js";
import { startSquares } from "./squares.js";
import {
  follow,
  isEmbedded,
  restrict,
  server,
  startHistory,
  state,
  subject,
  update,
} from "./state.js";
import { returnToMyStation, startStation } from "./station.js";
import { startStatus } from "./status.js";
import { startTheme } from "./theme.js";
import { startTimebar } from "./timebar.js";
import coverage from "./views/coverage.js";
import forecast from "./views/forecast.js";
import monitor from "./views/monitor.js";
import path from "./views/path.js";
import reach from "./views/reach.js";
import scorecard from "./views/scorecard.js";
import { startWorldCopies } from "./world_copies.js";

/** @import { View } from "./panel.js" */

/**
 * The view, with a `start` that keeps it drawn while it is shown.
 * @template Question
 * @param {View<Question>} each
 */
function followed(each) {
  /** @param {string} name */
  const start = (name) =>
    follow(
      () => state.view === name && { question: each.question(), ...wording() },
      (asked) => asked && each.draw(asked.question),
    );
  return { ...each, start };
}

/** @type {Record<string, Omit<ReturnType<typeof followed>, "draw">>} */
const VIEWS = {
  forecast: followed(forecast),
  reach: followed(reach),
  path: followed(path),
  coverage: followed(coverage),
  scorecard: followed(scorecard),
  monitor: followed(monitor),
};
const view = () => VIEWS[state.view];
const beginLookUp = latestOnly();

/**
 * Hand a place to the view, and drop any message or look-up about an earlier place.
 * @param {string} place
 */
function pick(place) {
  beginLookUp();
  toast("");
  view().pick(place);
}

/**
 * Whoever searches the forecast is asking for themselves, and not for the sender of a link.
 * @param {string} place
 */
function pickFound(place) {
  if (state.view === "forecast") returnToMyStation();
  pick(place);
}

/** @param {SubmitEvent} event */
function search(event) {
  event.preventDefault();
  const q = $as(HTMLInputElement, "#query").value.trim();
  const signal = beginLookUp();
  toast("");
  if (matchMedia("(pointer: coarse)").matches) $("#query").blur(); // puts the keyboard away
  async function lookUp() {
    const { place, name } = await get("place", { q }, signal);
    pickFound(place);
    // Several towns may have the name, so say which one this is.
    if (/[a-z]/i.test(q) && name !== place) toast(name, "good");
  }
  if (q) persist(lookUp, toast, signal);
}

function locate() {
  const signal = beginLookUp();
  navigator.geolocation.getCurrentPosition(
    ({ coords: { latitude: lat, longitude: lng } }) =>
      signal.aborted || pickFound(coordinates({ lat, lng })),
    () => toast("Your location is not available. Allow it in the browser, or type your locator."),
    { timeout: 10_000 },
  );
}

function startViews() {
  restrict("mode", ["cw", "ssb", "fm"]);
  restrict("view", Object.keys(VIEWS));
  /** @type {ReturnType<typeof view> | undefined} */
  let current;
  follow(
    () => state.view,
    () => {
      current?.leave();
      closePanel();
      current = view();
      show(
        $("#views"),
        Object.entries(VIEWS).map(([name, { title }]) => {
          const onclick = () => update({ view: name });
          const chosen = String(name === state.view);
          return (
            title && h("button", { id: `view-${name}`, "aria-current": chosen, onclick }, title)
          );
        }),
      );
    },
  );
  for (const [name, each] of Object.entries(VIEWS)) each.start(name);
}

function startAsking() {
  follow(() => subject(state), beginLookUp);
  map.on("click", ({ latlng }) => pick(coordinates(latlng)));
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && !document.querySelector(":popover-open, dialog[open]")) view().close();
  });
  $("#search").addEventListener("submit", search);
  $("#locate").addEventListener("click", locate);
  $("#open-scorecard").addEventListener("click", () => update({ view: "scorecard" }));
}

/** @param {string} message */
const cannotLoad = (message) => notify("Cannot load the forecast", message);

startTheme();
if (isEmbedded) startEmbedded();
notify("Loading the forecast…", "", true);
server.catalog = (await persist(() => get("catalog"), cannotLoad)) ?? null;
if (server.catalog) {
  startControls(server.catalog);
  startAntennas(server.catalog);
  // The forecast is still of use without towns, or without knowing its extent.
  const [{ towns }, { bounds }] = await Promise.all([
    get("towns").catch(() => ({ towns: [] })),
    get("tiles/score.json").catch(() => ({ bounds: null })),
    startStatus(),
  ]);
  startMap(homeBounds(towns, server.status?.hours.length ? bounds : null));
  await persist(() => startBaseMap(towns), cannotLoad);
  startWorldCopies();
  startSheet();
  startSharing();
  startFeeds();
  startSquares();
  startLegend();
  startHeard();
  startMonitors();
  startTimebar();
  startStation();
  if (!isEmbedded) startKeeping();
  startViews();
  if (!isEmbedded) {
    startAsking();
    startHistory();
    startInstalling();
  }
}

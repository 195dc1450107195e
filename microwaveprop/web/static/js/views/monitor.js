// The list of beacon monitors, and each one's measured level over the forecast margin.

import { get } from "../api.js";
import { chart, line, points, text, timeAxis } from "../charts.js";
import { defined } from "../defined.js";
import { h, svg, table } from "../dom.js";
import { bandLabel, distance, HOUR_MS, moment, ms } from "../format.js";
import { latLon } from "../geometry.js";
import { frame, map, pin } from "../map.js";
import { monitors, openMonitor } from "../monitors.js";
import { callout, fillPanel, heading, note } from "../panel.js";
import { roundValues, scale } from "../scales.js";
import { state, update, weatherVersion } from "../state.js";

/** @import { View } from "../panel.js" */

const [LEFT, RIGHT, TOP, BOTTOM, SILENT_Y] = [40, 392, 20, 190, 204];
const layer = L.layerGroup();
const close = () => update({ view: "forecast" });
/** @param {number} db */
const signed = (db) => `${db > 0 ? "+" : ""}${Math.round(db)}`;
/** @type {number | undefined} */
let framed;

/** @param {Api.MonitorLevels} monitor */
function levelChart({ measured, forecast }) {
  const all = [...measured, ...forecast];
  const times = all.map((hour) => ms(hour.time));
  const [first, last] = [Math.min(...times), Math.max(...times) + HOUR_MS];
  const values = all.map((hour) => hour.departure_db ?? 0);
  const [low, high] = [Math.min(...values, -5) - 2, Math.max(...values, 10) + 2];
  const [x, y] = [scale(first, last, LEFT, RIGHT), scale(low, high, BOTTOM, TOP)];
  const now = Date.now();

  /** @param {Api.Level} hour */
  function dot(hour) {
    const cx = x(ms(hour.time) + HOUR_MS / 2);
    const said = hour.heard
      ? `SNR ${defined(hour.snr_db).toFixed(1)} dB, ${signed(hour.departure_db ?? 0)} dB from usual`
      : "not heard";
    return svg(
      "circle",
      {
        class: hour.heard ? "level" : "silence",
        cx,
        cy: hour.heard ? y(hour.departure_db ?? 0) : SILENT_Y,
        r: 2.4,
      },
      svg("title", null, `${moment(hour.time)}: ${said}`),
    );
  }
  return chart(
    230,
    "The measured level and the forecast margin, in dB from usual",
    text(0, 9, "dB from usual", "start"),
    roundValues(low, high, 5).map((value) => [
      line(LEFT, y(value), RIGHT, y(value)),
      text(LEFT - 5, y(value) + 4, signed(value), "end"),
    ]),
    text(LEFT - 5, SILENT_Y + 4, "Silent", "end"),
    timeAxis(first, last, x, TOP, SILENT_Y + 6),
    first < now &&
      now < last && [
        line(x(now), TOP - 4, x(now), SILENT_Y + 6, "cursor"),
        text(x(now), 9, x(now) > 100 && "Now"),
      ],
    svg("polyline", {
      class: "line second",
      points: points(forecast.map((hour) => [x(ms(hour.time)), y(hour.departure_db)])),
    }),
    measured.map(dot),
  );
}

/** @param {Api.MonitorLevels} monitor */
function latest({ measured, last_upload }) {
  const hour = measured.at(-1);
  if (!hour)
    return callout("warn", "No measurements", "Nothing was uploaded for the last three days.");
  const upload = last_upload && `The last minute uploaded is ${moment(last_upload)}.`;
  if (!hour.heard) return callout("", "Listened, and heard nothing", upload);
  return callout(
    "",
    `SNR ${Math.round(defined(hour.snr_db))} dB, ${signed(hour.departure_db ?? 0)} dB from usual`,
    upload,
  );
}

/** @param {Api.MonitorLevels} monitor */
function mark({ id, band, beacon, receiver }) {
  const ends = [beacon, receiver].map(latLon);
  layer.clearLayers().addTo(map);
  L.polyline(ends, { className: "heard-path", weight: 2, interactive: false }).addTo(layer);
  for (const [n, letter] of ["B", "R"].entries())
    L.marker(ends[n], { icon: pin(letter, 28), interactive: false, keyboard: false }).addTo(layer);
  if (framed === id) return;
  framed = id;
  frame(L.latLngBounds(ends));
  update({ band });
}

function question() {
  const { monitor } = state.monitor;
  const id = monitor ? parseInt(monitor, 10) || 0 : null;
  // A monitor's entry holds the time of its last upload, so each upload brings a redraw.
  const entries = monitors().filter((each) => id === null || each.id === id);
  return { id, entries, version: weatherVersion() };
}

/** @param {Api.Monitor[]} entries */
function list(entries) {
  if (!entries.length) return callout("", "", "This service has no beacon monitors.");
  /** @param {Api.Monitor} each */
  const row = (each) =>
    h(
      "tr",
      null,
      h(
        "th",
        { scope: "row" },
        h(
          "button",
          { id: `monitor-${each.id}`, onclick: () => openMonitor(each) },
          each.beacon.name,
        ),
        note(`at ${each.receiver.name}`),
      ),
      h("td", null, bandLabel(each.band), note(distance(each.distance_km))),
      h("td", { class: "muted" }, each.last_upload ? moment(each.last_upload) : "Never"),
    );
  return h("div", { id: "monitors" }, table(["Beacon", "Band", "Last upload"], entries.map(row)));
}

/** @param {number} id @param {AbortSignal} signal */
async function build(id, signal) {
  const monitor = await get(`signals/monitors/${id}`, {}, signal);
  const { beacon, receiver, measured, forecast } = monitor;
  mark(monitor);
  return [
    heading(
      `${beacon.name} at ${receiver.name}`,
      `Beacon monitor · ${bandLabel(monitor.band)} · ${distance(monitor.distance_km)}`,
      close,
    ),
    monitor.made_up && callout("warn", "", "These signals and this weather are made up."),
    latest(monitor),
    monitor.notes.map((words) => callout("warn", "", words)),
    measured.length + forecast.length > 0 && [
      h("h3", null, "Measured level and forecast margin"),
      levelChart(monitor),
      note(
        h("b", { class: "level-key" }, "● "),
        "Measured, the hour's median  ",
        h("b", { class: "margin-key" }, "━ "),
        "Forecast",
      ),
    ],
    new Set(measured.map((hour) => hour.baseline)).size > 1 &&
      note("The receiver's gain was changed, and each gain has its own usual level."),
    note(
      "The receiver is not calibrated, so compare the departures and not the levels: the SNR from its median of 30 days, and the margin from that in ordinary air. ",
      "Past hours have the newest weather stored for them, so this is no test of the forecast; the Scorecard is.",
    ),
    h(
      "p",
      { class: "switches" },
      h("button", { id: "all-monitors", onclick: () => openMonitor() }, "All monitors"),
    ),
  ];
}

function leave() {
  layer.remove();
  framed = undefined;
}

/** @type {View<ReturnType<typeof question>>} */
export default {
  title: "", // it has no tab: a marker, a link or Options leads here
  question,
  pick: (place) => update({ view: "forecast", place }),
  close,
  leave,
  draw({ id, entries }) {
    const title = () => heading(id === null ? "Beacon monitors" : "Beacon monitor", "", close);
    if (id !== null) return fillPanel(title, (signal) => build(id, signal), leave);
    leave();
    fillPanel(title, async () => [title(), list(entries)]);
  },
};

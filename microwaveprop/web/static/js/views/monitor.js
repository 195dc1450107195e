// A beacon monitor: its measured level over the forecast margin.

import { get } from "../api.js";
import { chart, line, points, roundValues, scale, text } from "../charts.js";
import { h, svg } from "../dom.js";
import { HOUR_MS, bandLabel, distance, hourOf, moment, tick } from "../format.js";
import { frame, map, pin } from "../map.js";
import { callout, fillPanel, heading, note } from "../panel.js";
import { state, update } from "../state.js";

const [LEFT, RIGHT, TOP, BOTTOM, SILENT_Y] = [40, 392, 20, 190, 204];
const layer = L.layerGroup();
const close = () => update({ view: "forecast", monitor: "" });
const ms = ({ time }) => new Date(time).getTime();
const signed = (db) => `${db > 0 ? "+" : ""}${Math.round(db)}`;
let framed;

function levelChart({ measured, forecast }) {
  const all = [...measured, ...forecast];
  const [first, last] = [Math.min(...all.map(ms)), Math.max(...all.map(ms)) + HOUR_MS];
  const values = all.map((hour) => hour.departure_db ?? 0);
  const [low, high] = [Math.min(...values, -5) - 2, Math.max(...values, 10) + 2];
  const [x, y] = [scale(first, last, LEFT, RIGHT), scale(low, high, BOTTOM, TOP)];
  const hours = Array.from({ length: (last - first) / HOUR_MS + 1 }, (_, n) => first + n * HOUR_MS);
  const every = [1, 3, 6, 12].find((step) => hours.length / step <= 8) ?? 24;
  const now = Date.now();

  function dot(hour) {
    const cx = x(ms(hour) + HOUR_MS / 2);
    const said = hour.heard ? `SNR ${hour.snr_db.toFixed(1)} dB, ${signed(hour.departure_db)} dB from usual` : "not heard";
    return svg("circle", { class: hour.heard ? "level" : "silence", cx, cy: hour.heard ? y(hour.departure_db) : SILENT_Y, r: 2.4 },
      svg("title", null, `${moment(hour.time)}: ${said}`));
  }
  return chart(230, "The measured level and the forecast margin, in dB from usual",
    text(0, 9, "dB from usual", "start"),
    roundValues(low, high, 5).map((value) => [line(LEFT, y(value), RIGHT, y(value)), text(LEFT - 5, y(value) + 4, signed(value), "end")]),
    text(LEFT - 5, SILENT_Y + 4, "Silent", "end"),
    hours.filter((time) => hourOf(time) % every === 0).map((time) => text(Math.min(x(time), RIGHT - 6), 226, tick(time))),
    first < now && now < last && [line(x(now), TOP - 4, x(now), SILENT_Y + 6, "rule"), text(x(now), 9, x(now) > 100 && "Now")],
    svg("polyline", { class: "line second", points: points(forecast.map((hour) => [x(ms(hour)), y(hour.departure_db)])) }),
    measured.map(dot));
}

function latest({ measured, last_upload }) {
  const hour = measured.at(-1);
  if (!hour) return callout("warn", "No measurements", "Nothing was uploaded for the last three days.");
  const upload = last_upload && `The last minute uploaded is ${moment(last_upload)}.`;
  if (!hour.heard) return callout("", "Listened, and heard nothing", upload);
  return callout("", `SNR ${Math.round(hour.snr_db)} dB, ${signed(hour.departure_db)} dB from usual`, upload);
}

function mark({ id, beacon, receiver }) {
  const ends = [beacon, receiver].map(({ lat, lon }) => [lat, lon]);
  layer.clearLayers().addTo(map);
  L.polyline(ends, { className: "heard-path", weight: 2, interactive: false }).addTo(layer);
  ["B", "R"].forEach((letter, n) => L.marker(ends[n], { icon: pin(letter, 28), interactive: false, keyboard: false }).addTo(layer));
  if (framed !== id) frame(ends);
  framed = id;
}

async function build(signal) {
  const monitor = await get(`signals/monitors/${parseInt(state.monitor) || 0}`, {}, signal);
  const { beacon, receiver, measured, forecast } = monitor;
  mark(monitor);
  return [
    heading(`${beacon.name} at ${receiver.name}`, `Beacon monitor · ${bandLabel(monitor.band)} · ${distance(monitor.distance_km)}`, close),
    monitor.made_up && callout("warn", "", "These signals and this weather are made up."),
    latest(monitor),
    monitor.notes.map((words) => callout("warn", "", words)),
    measured.length + forecast.length > 0 && [
      h("h3", null, "Measured level and forecast margin"),
      levelChart(monitor),
      note(h("b", { class: "level-key" }, "● "), "Measured, the hour's median  ", h("b", { class: "margin-key" }, "━ "), "Forecast"),
    ],
    new Set(measured.map((hour) => hour.baseline)).size > 1 && note("The receiver's gain was changed, and each gain has its own usual level."),
    note("The receiver is not calibrated, so compare the departures and not the levels: the SNR from its median of 30 days, and the margin from that in ordinary air. ",
      "Past hours have the newest weather stored for them, so this is no test of the forecast; the Scorecard is."),
  ];
}

export default {
  title: "", // it has no tab: a marker or a link leads here
  follows: ["monitor", "zone", "units", "status"],
  pick: (place) => update({ view: "forecast", monitor: "", place }),
  close,
  leave() {
    layer.remove();
    framed = undefined;
  },
  draw: () => fillPanel(() => heading("Beacon monitor", "", close), build),
};

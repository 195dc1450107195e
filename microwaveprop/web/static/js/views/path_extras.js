// What the path view adds on request: the wave model, and rain scatter.

import { address, get, getPicture, keeper, persist } from "../api.js";
import { defined } from "../defined.js";
import { h, show, table } from "../dom.js";
import { downloadLink } from "../downloads.js";
import { distance, moment } from "../format.js";
import { latLon } from "../geometry.js";
import { frame as bringIntoView, map } from "../map.js";
import { callout, later, note } from "../panel.js";
import { marginChart, signed, weakerWay } from "../path_charts.js";
import { server, state, update, weatherVersion } from "../state.js";

/** @import { Query } from "../api.js" */
/** @import { Child } from "../dom.js" */

const beams = L.layerGroup();
/**
 * The wave model's margins so far, so that choosing another hour does not compute them again.
 * @type {Map<string, number>}
 */
const margins = new Map();
const getOutlook = keeper("path");
/** @type {["wave" | "scatter", string][]} */
const SWITCHES = [
  ["wave", "Wave model"],
  ["scatter", "Rain scatter"],
];

export const clearScatter = () => beams.clearLayers();

export const switches = () =>
  h(
    "p",
    { class: "switches" },
    SWITCHES.map(([key, text]) =>
      h(
        "button",
        {
          id: `show-${key}`,
          "aria-pressed": String(Boolean(state.path[key])),
          onclick: () => update({ path: { [key]: state.path[key] ? "" : "1" } }),
        },
        text,
      ),
    ),
  );

/**
 * The hours ahead. They load after the verdict, and are kept when only the chosen hour changes.
 * @param {string} hour
 * @param {Query} query
 * @param {AbortSignal} signal
 */
export const timeline = (hour, query, signal) =>
  later({ title: "Margin by hour, dB" }, signal, async () => {
    const outlook = await getOutlook({ ...query, time: "" }, weatherVersion());
    if (outlook.timeline.length < 2) return note("No other hour is stored.");
    return [h("p", { id: "windows" }, outlook.when), curves(outlook, hour, query, signal)];
  });

/**
 * @param {Api.PathResult} outlook
 * @param {string} hour
 * @param {Query} query
 * @param {AbortSignal} signal
 */
function curves(outlook, hour, query, signal) {
  const part = h("div");
  /** @type {number[]} */
  const curve = [];
  /** @param {Child[]} more */
  const draw = (...more) => show(part, marginChart(outlook, hour, curve), more);
  const shortfallDb = outlook.margin_db - weakerWay(outlook).margin_db;
  const count = outlook.timeline.length;
  async function trace() {
    for (const { valid_time: time } of outlook.timeline.slice(curve.length)) {
      draw(
        h("progress", { max: count, value: curve.length }),
        note(`Wave model: hour ${curve.length + 1} of ${count}`),
      );
      const key = JSON.stringify([
        { ...query, time },
        server.status?.hours.find((each) => each.valid_time === time)?.version,
      ]);
      if (margins.size > 500) margins.clear();
      if (!margins.has(key))
        margins.set(key, (await get("wave/margin", { ...query, time }, signal)).margin_db);
      curve.push(defined(margins.get(key)) - shortfallDb);
    }
    const best = curve.indexOf(Math.max(...curve));
    draw(
      h(
        "p",
        { class: "note", id: "wave-best" },
        `Blue is the wave model, best at ${moment(outlook.timeline[best].valid_time)} with ${signed(curve[best])} dB.`,
      ),
    );
  }
  draw();
  if (state.path.wave) persist(trace, (message) => draw(note(message)), signal);
  return part;
}

/** @param {Query} query @param {AbortSignal} signal */
export const wave = (query, signal) =>
  later({ title: "The wave model" }, signal, async () => {
    const result = await get("wave", query, signal);
    const picture = await getPicture(address("wave.png", query), signal);
    const alt = "The field against range and height. Click to download the full chart.";
    Object.assign(picture, { className: "chart", id: "wave-field", alt });
    return [
      downloadLink(address("path.png", { ...query, model: "wave" }), picture),
      callout(
        result.margin_db >= 0 ? "good" : "warn",
        `${signed(result.margin_db, 0)} dB by the wave model, to compare`,
        defined(result.wave).advice.join(" "),
      ),
      note(result.notes.at(-1)),
    ];
  });

/** @param {Query} query @param {AbortSignal} signal */
export const scatter = (query, signal) =>
  later({ title: "Rain scatter" }, signal, async () => {
    const { a, b, storms, notes, radar_time } = await get("scatter", query, signal);
    beams.clearLayers().addTo(map);
    storms.forEach((storm, n) => {
      L.polyline([a, storm, b].map(latLon), {
        color: "#6cb8ff",
        weight: n ? 1 : 3,
        interactive: false,
      }).addTo(beams);
      const icon = L.divIcon({ className: "storm", html: String(n + 1), iconSize: [22, 22] });
      L.marker(latLon(storm), {
        icon,
        title: `${storm.dbz} dBZ, ${signed(storm.margin_db)} dB`,
      }).addTo(beams);
    });
    if (storms.length) bringIntoView(L.latLngBounds([a, b, ...storms].map(latLon)));
    /** @param {Api.Pointing} end */
    const aim = (end) =>
      h(
        "td",
        { title: distance(end.distance_km) },
        `${end.azimuth_deg.toFixed(1)}°, ${end.elevation_deg.toFixed(1)}° up`,
      );
    return [
      storms.length
        ? table(
            ["Storm", "dBZ", "A points", "B points", "Margin"],
            storms.map((storm, n) =>
              h(
                "tr",
                null,
                h("th", { scope: "row" }, n + 1),
                h("td", null, storm.dbz.toFixed(0)),
                aim(storm.a),
                aim(storm.b),
                h("td", null, signed(storm.margin_db)),
              ),
            ),
          )
        : callout("", "", "No storm is in view of both stations."),
      note(`Radar of ${moment(radar_time)}. ${notes.join(" ")}`),
    ];
  });

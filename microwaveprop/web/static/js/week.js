// My bands against the coming week: the duct chance in the map's colours, with the openings ringed.

import { chart, line, text } from "./charts.js";
import { colourAt } from "./colours.js";
import { defined } from "./defined.js";
import { h, svg } from "./dom.js";
import { bandLabel, HOUR_MS, hourOf, moment, ms, weekday } from "./format.js";
import { scale } from "./scales.js";
import { catalog, state, update } from "./state.js";
import { isNight } from "./sun.js";
import { goTo } from "./timebar.js";

/** @import { Scale } from "./scales.js" */

const [LEFT, RIGHT, TOP, ROW, GAP] = [76, 398, 30, 27, 6];
const LONGEST_STEP_MS = 6 * HOUR_MS;
/** @type {Record<string, number[] | undefined>} */
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const chanceStops = () =>
  defined(catalog().layers.find(({ name }) => name === "duct_chance")).stops;
/** @param {number} chance */
const colour = (chance) => `rgb(${colourAt(chanceStops(), chance)})`;

/**
 * The days' names and edges in the visitor's clock, and the nights at the place.
 * @param {Api.Conditions} place
 * @param {number} start
 * @param {number} end
 * @param {Scale} x
 * @param {number} bottom
 */
function calendar(place, start, end, x, bottom) {
  const hours = Array.from(
    { length: Math.ceil((end - start) / HOUR_MS) },
    (_, n) => start + n * HOUR_MS,
  );
  const days = [start, ...hours.slice(1).filter((time) => hourOf(time) === "00"), end];
  return [
    hours.map((time) =>
      svg("rect", {
        class: isNight(time + HOUR_MS / 2, { lat: place.lat, lng: place.lon }) ? "night" : "day",
        x: x(time),
        y: TOP - 11,
        width: x(time + HOUR_MS) - x(time),
        height: 5,
      }),
    ),
    days
      .slice(0, -1)
      .map((from, n) => [
        n > 0 && line(x(from), 3, x(from), bottom, "midnight"),
        x(days[n + 1]) - x(from) > 24 && text((x(from) + x(days[n + 1])) / 2, 12, weekday(from)),
      ]),
  ];
}

/** @param {string} band @param {string} time */
function choose(band, time) {
  update({ band });
  goTo(time);
}

/**
 * @param {Api.BandConditions} entry
 * @param {number} y
 * @param {Scale} x
 * @param {number[]} edges When each step begins and when the last one ends, in ms.
 */
function row(entry, y, x, edges) {
  /** @param {number} from @param {number} to */
  const box = (from, to) => ({ x: x(from), y, width: x(to) - x(from), height: ROW - GAP });
  // As on the server, a step lasts until the next one, or for one hour if a gap follows it.
  /** @param {number} n */
  const endOf = (n) =>
    edges[n + 1] - edges[n] > LONGEST_STEP_MS ? edges[n] + HOUR_MS : edges[n + 1];
  /** @param {Api.OutlookHour} hour @param {number} n */
  const cell = ({ valid_time: time, duct_chance: chance }, n) =>
    svg(
      "rect",
      {
        ...box(edges[n], endOf(n)),
        class: "cell",
        fill: chance === null ? "transparent" : colour(chance),
        onclick: () => choose(entry.band, time),
      },
      svg("title", null, `${moment(time)}: ${chance === null ? "no data" : `${chance} %`}`),
    );
  const name = {
    class: entry.band === state.band ? "band strong" : "band",
    onclick: () => update({ band: entry.band }),
  };
  return [
    text(LEFT - 7, y + 15, bandLabel(entry.band), "end", name),
    svg("g", { class: "cells" }, entry.outlook.map(cell)),
    (entry.openings ?? []).map(({ start, end }) =>
      svg("rect", {
        ...box(ms(start), Math.min(ms(end), defined(edges.at(-1)))),
        class: "opening",
        rx: 3,
      }),
    ),
  ];
}

function key() {
  const ramp = `linear-gradient(90deg, ${chanceStops().map(([value]) => colour(value))})`;
  return h(
    "p",
    { class: "week-key" },
    h(
      "span",
      null,
      "Duct chance 0",
      h("i", { class: "chances", style: { background: ramp } }),
      "100 %",
    ),
    h("span", null, h("i", { class: "opening" }), "Opening"),
    h("span", null, h("i", { class: "day" }), "Daylight"),
  );
}

/**
 * @param {Api.Conditions} conditions
 * @param {Api.BandConditions[]} entries
 * @param {string} shown
 */
export function weekChart(conditions, entries, shown) {
  const times = entries[0].outlook.map((hour) => hour.valid_time);
  const starts = times.map(ms);
  const edges = [...starts, defined(starts.at(-1)) + HOUR_MS];
  const x = scale(edges[0], defined(edges.at(-1)), LEFT, RIGHT);
  const bottom = TOP + ROW * entries.length - GAP;
  const at = starts.indexOf(ms(shown));
  const cursor = x((edges[at] + edges[at + 1]) / 2);
  const far = conditions.outlook_from ? Math.max(x(ms(conditions.outlook_from)), LEFT) : RIGHT;

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const [later, lower] = KEYS[event.key] ?? [];
    if (later === undefined) return;
    event.preventDefault();
    // Start from the state, since the chart may not have been redrawn after the last key press.
    const time = times[Math.max(times.indexOf(state.time ?? ""), 0) + later];
    const entry = entries[entries.findIndex(({ band }) => band === state.band) + lower];
    if (time && entry) choose(entry.band, time);
  }

  const picture = chart(
    bottom + 22,
    "The duct chance by band and hour",
    entries.map((entry, n) => row(entry, TOP + ROW * n, x, edges)),
    calendar(conditions, edges[0], defined(edges.at(-1)), x, bottom),
    far < RIGHT && line(far, bottom + 6, RIGHT, bottom + 6, "outlook"),
    far < RIGHT - 60 && text(RIGHT, bottom + 19, "Outlook: less sure", "end"),
    at >= 0 && line(cursor, TOP - 4, cursor, bottom + 3, "cursor"),
    at >= 0 && svg("path", { class: "pointer", d: `M${cursor} ${bottom + 1}l5 8h-10z` }),
  );
  const label = "The week. Arrow keys choose the band and the hour.";
  const control = { id: "week", role: "group", tabindex: 0, "aria-label": label, onkeydown };
  return [h("div", control, picture), key()];
}

// My bands against the coming week: each open hour in the colour of its strength.

import { chart, line, text } from "./charts.js";
import { defined } from "./defined.js";
import { h, svg } from "./dom.js";
import { distance, HOUR_MS, hourOf, moment, ms, sentenceCase, weekday } from "./format.js";
import { scale } from "./scales.js";
import { catalog, server, state, update } from "./state.js";
import { isNight } from "./sun.js";
import { goTo } from "./timebar.js";

/** @import { Scale } from "./scales.js" */

const [LEFT, RIGHT, TOP, ROW, GAP] = [76, 398, 30, 27, 6];
/** @type {Record<string, number[] | undefined>} */
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * The days' names and edges in the visitor's clock, and the nights at the place.
 * @param {Api.Openings} place
 * @param {number} start
 * @param {number} end
 * @param {Scale} x
 * @param {number} bottom
 */
function calendar(place, start, end, x, bottom) {
  const first = Math.ceil(start / HOUR_MS) * HOUR_MS;
  const hours = Array.from(
    { length: Math.floor((end - first) / HOUR_MS) },
    (_, n) => first + n * HOUR_MS,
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

/** @param {Api.BandOpenings} entry @param {number} y @param {Scale} x */
function row(entry, y, x) {
  /** @param {{start: string, end: string}} period */
  function box({ start, end }) {
    const [from, to] = [start, end].map((time) => Math.max(x(ms(time)), LEFT));
    return { x: from, y, width: to - from, height: ROW - GAP };
  }
  /** @param {Api.ReachHour} hour */
  const cell = (hour) =>
    svg(
      "rect",
      {
        ...box(hour),
        class: "cell",
        fill: hour.strength ? catalog().strengths[hour.strength] : "var(--raised)",
        onclick: () => choose(entry.band, hour.valid_time),
      },
      svg(
        "title",
        null,
        `${moment(hour.valid_time)}: ${hour.strength ?? "not open"}, ${distance(hour.reach_km)}`,
      ),
    );
  const name = {
    class: entry.band === state.band ? "band strong" : "band",
    onclick: () => update({ band: entry.band }),
  };
  return [
    text(LEFT - 7, y + 15, entry.label, "end", name),
    entry.hours.map(cell),
    entry.openings.map((opening) => svg("rect", { ...box(opening), class: "opening", rx: 3 })),
  ];
}

const key = () =>
  h(
    "p",
    { class: "week-key" },
    Object.entries(catalog().strengths).map(([name, background]) =>
      h("span", null, h("i", { style: { background } }), sentenceCase(name)),
    ),
    h("span", null, h("i", { class: "night" }), "Night"),
  );

/** @param {Api.Openings} week @param {number} [pastMs] The hours before it are faded. */
export function weekChart(week, pastMs = 0) {
  const { bands: entries } = week;
  const { hours } = entries[0];
  const [start, end] = [ms(hours[0].start), ms(defined(hours.at(-1)).end)];
  const x = scale(start, end, LEFT, RIGHT);
  const bottom = TOP + ROW * entries.length - GAP;
  const far = Math.max(x(ms(week.outlook_from)), LEFT);
  const past = Math.min(x(pastMs), RIGHT + 1);
  const shownMs = () => ms(state.time || server.status?.present?.valid_time || start);
  const shownHour = () =>
    hours.findIndex((hour) => ms(hour.start) <= shownMs() && shownMs() < ms(hour.end));
  const [at, cursor] = [shownHour(), x(shownMs())];

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const [later, lower] = KEYS[event.key] ?? [];
    if (later === undefined) return;
    event.preventDefault();
    // Start from the state, since the chart may not have been redrawn after the last key press.
    const time = hours[Math.max(shownHour(), 0) + later]?.valid_time;
    const entry = entries[entries.findIndex(({ band }) => band === state.band) + lower];
    if (time && entry) choose(entry.band, time);
  }

  const picture = chart(
    bottom + 22,
    "The openings by band and hour",
    entries.map((entry, n) => row(entry, TOP + ROW * n, x)),
    past > LEFT &&
      svg("rect", {
        class: "past",
        x: LEFT - 1,
        y: TOP - 1,
        width: past - LEFT + 1,
        height: bottom - TOP + 2,
      }),
    calendar(week, start, end, x, bottom),
    far < RIGHT && line(far, bottom + 6, RIGHT, bottom + 6, "outlook"),
    far < RIGHT - 60 && text(RIGHT, bottom + 19, "Outlook: less sure", "end"),
    at >= 0 && line(cursor, TOP - 4, cursor, bottom + 3, "cursor"),
    at >= 0 && svg("path", { class: "pointer", d: `M${cursor} ${bottom + 1}l5 8h-10z` }),
  );
  const label = "The week. Arrow keys choose the band and the hour.";
  const control = { id: "week", role: "group", tabindex: 0, "aria-label": label, onkeydown };
  return [h("div", control, picture), key()];
}

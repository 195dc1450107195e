// Small SVG charts.

import { defined } from "./defined.js";
import { svg } from "./dom.js";
import {
  HOUR_MS,
  height,
  heightUnit,
  hourOf,
  inHeightUnit,
  moment,
  ms,
  tick,
  tierOf,
} from "./format.js";
import { roundValues, scale } from "./scales.js";
import { goTo } from "./timebar.js";

/** @import { Attributes, Child } from "./dom.js" */
/** @import { Scale } from "./scales.js" */

const WIDTH = 400;
const [HOUR_ROOM, DAY_ROOM] = [36, 28]; // the width that a label on the time axis needs

/** @param {number[][]} pairs */
export const points = (pairs) =>
  pairs.map((pair) => pair.map((value) => value.toFixed(1))).join(" ");
/**
 * @param {number} x
 * @param {number} y
 * @param {Child} content
 * @param {"start" | "middle" | "end"} [anchor]
 * @param {Attributes} [more]
 */
export const text = (x, y, content, anchor = "middle", more = {}) =>
  svg("text", { x, y, "text-anchor": anchor, ...more }, content);
/** @type {(x1: number, y1: number, x2: number, y2: number, kind?: string) => SVGLineElement} */
export const line = (x1, y1, x2, y2, kind = "rule") => svg("line", { x1, y1, x2, y2, class: kind });
/** @param {number} tall @param {string} label @param {Child[]} children */
export const chart = (tall, label, ...children) =>
  svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${WIDTH} ${tall}`, role: "img", "aria-label": label },
    children,
  );

/**
 * Grid lines and labels at round hours of the visitor's clock, as many as there is room for.
 * @param {number} first
 * @param {number} last
 * @param {Scale} x
 * @param {number} top
 * @param {number} bottom
 */
export function timeAxis(first, last, x, top, bottom) {
  const hourWidth = x(first + HOUR_MS) - x(first);
  const every = [1, 2, 3, 6, 12].find((step) => step * hourWidth >= HOUR_ROOM) ?? 24;
  const daysApart = Math.ceil(DAY_ROOM / (24 * hourWidth));
  return Array.from({ length: (last - first) / HOUR_MS + 1 }, (_, n) => first + n * HOUR_MS)
    .filter((time) => Number(hourOf(time)) % every === 0)
    .filter((_, n) => n % daysApart === 0)
    .map((time) => {
      // A day's name stands in the middle of its day, as on the time bar.
      const at = x(time) + (every === 24 ? 12 * hourWidth : 0);
      return [
        line(x(time), top, x(time), bottom),
        at < WIDTH - 12 && text(at, bottom + 16, tick(time)),
      ];
    });
}

/**
 * The frame of a chart through time: its scales, axes, cursor and clickable columns.
 * @template {{valid_time: string}} Hour
 * @param {Hour[]} hours
 * @param {number} low
 * @param {number} high
 * @param {string} chosen The valid time that gets the cursor.
 * @param {(hour: Hour) => string} describe The words of a column's tooltip.
 */
export function timeFrame(hours, low, high, chosen, describe) {
  const [left, right, top, bottom] = [30, WIDTH - 4, 24, 124];
  const times = hours.map((hour) => ms(hour.valid_time));
  const xOf = scale(times[0] - HOUR_MS / 2, defined(times.at(-1)) + HOUR_MS / 2, left, right);
  /** @param {number} n */
  const x = (n) => xOf(times[n]);
  const y = scale(low, high, bottom, top);
  // The steps grow from one hour to six, so each column reaches halfway to its neighbours.
  const edges = [left, ...times.slice(1).map((_, n) => (x(n) + x(n + 1)) / 2), right];
  /** @param {number} n */
  const column = (n) => ({ x: edges[n], width: edges[n + 1] - edges[n] });
  const at = hours.findIndex((hour) => hour.valid_time === chosen);
  return {
    x,
    y,
    column,
    top,
    bottom,
    /** @param {number} n */
    radius: (n) => Math.min(2.6, column(n).width / 2),
    axes: [
      roundValues(low, high, 4).map((value) => [
        line(left, y(value), right, y(value)),
        text(left - 5, y(value) + 4, String(value), "end"),
      ]),
      timeAxis(times[0], defined(times.at(-1)), xOf, top, bottom),
      at >= 0 && line(x(at), top - 4, x(at), bottom, "cursor"),
    ],
    targets: hours.map((hour, n) =>
      svg(
        "rect",
        {
          class: "hit",
          ...column(n),
          y: 0,
          height: bottom + 20,
          onclick: () => goTo(hour.valid_time),
        },
        svg("title", null, `${moment(hour.valid_time)}: ${describe(hour)}`),
      ),
    ),
    /** @param {number} n @param {number} value @param {string | number} label */
    mark: (n, value, label) =>
      text(Math.min(Math.max(x(n), left + 26), WIDTH - 24), y(value) - 9, `★ ${label}`, "middle", {
        class: "strong",
      }),
  };
}

/**
 * Scores ahead. The shading under the line fades with confidence.
 * @param {Api.BandConditions} entry
 * @param {string} chosen
 */
export function outlookChart({ outlook, best_time }, chosen) {
  const scores = outlook.map((hour) => hour.score).filter((score) => score !== null);
  const low = Math.max(Math.floor(Math.min(...scores) / 5) * 5 - 10, 0);
  const high = Math.min(Math.ceil(Math.max(...scores) / 5) * 5 + 5, 100);
  const frame = timeFrame(
    outlook,
    low,
    high,
    chosen,
    (hour) => `${hour.score ?? "no data"}, confidence ${Math.round(hour.confidence * 100)} %`,
  );
  const { x, y, column, radius, bottom } = frame;
  const known = outlook.flatMap(({ score, ...hour }, n) =>
    score === null ? [] : { ...hour, score, n },
  );
  const best = defined(known.find((hour) => hour.valid_time === best_time));
  return chart(
    146,
    `Scores from ${Math.min(...scores)} to ${Math.max(...scores)}, best at ${moment(best_time)}`,
    frame.axes,
    known.map(({ n, score, confidence }) =>
      svg("rect", {
        ...column(n),
        class: "bar",
        y: y(score),
        height: bottom - y(score),
        fill: tierOf(score).colour,
        opacity: 0.7 * confidence,
      }),
    ),
    svg("polyline", {
      class: "line",
      points: points(known.map(({ n, score }) => [x(n), y(score)])),
    }),
    known.map(({ n, score }) =>
      svg("circle", { cx: x(n), cy: y(score), r: radius(n), fill: tierOf(score).colour }),
    ),
    frame.mark(best.n, best.score, best.score),
    frame.targets,
  );
}

/**
 * M against height. The height axis is stretched near the ground, where most ducts are.
 * @param {Api.Profile} reply
 */
export function profileChart({ profile, ducts }) {
  const ceiling = Math.max(2000, ...ducts.map((duct) => duct.top_m * 1.3));
  const levels = profile.filter((_, n) => n === 0 || profile[n - 1].height_m < ceiling);
  const values = levels.map((level) => level.m);
  const [low, high, top] = [
    Math.min(...values) - 15,
    Math.max(...values) + 5,
    defined(levels.at(-1)).height_m,
  ];
  const [left, right, bottom] = [44, WIDTH - 6, 190];
  const x = scale(low, high, left, right);
  const stretch = scale(0, Math.sqrt(inHeightUnit(top)), bottom, 18);
  /** @param {number} metres */
  const y = (metres) => stretch(Math.sqrt(inHeightUnit(metres)));
  const heights = [0, 100, 300, 1000, 2000, 5000, 10_000].filter(
    (value) => value <= inHeightUnit(top),
  );
  return chart(
    222,
    `Modified refractivity against height, with ${ducts.length} ducts`,
    heights.map((value) => [
      line(left, stretch(Math.sqrt(value)), right, stretch(Math.sqrt(value))),
      text(left - 5, stretch(Math.sqrt(value)) + 4, String(value), "end"),
    ]),
    roundValues(low, high, 6).map((value) => text(x(value), bottom + 15, String(value))),
    text(0, 9, `${heightUnit()} above ground`, "start"),
    text(right, bottom + 30, "M units", "end"),
    ducts.map((duct) => [
      svg("rect", {
        x: left,
        y: y(duct.top_m),
        width: right - left,
        height: y(duct.base_m) - y(duct.top_m),
        fill: "var(--accent)",
        opacity: 0.2,
      }),
      text(
        right - 6,
        (y(duct.top_m) + y(duct.base_m)) / 2 + 4,
        `Trapping layer, ${height(duct.base_m)} to ${height(duct.top_m)}`,
        "end",
        { class: "strong" },
      ),
    ]),
    svg("polyline", {
      class: "line",
      points: points(levels.map((level) => [x(level.m), y(level.height_m)])),
    }),
    levels.map((level) =>
      svg("circle", { cx: x(level.m), cy: y(level.height_m), r: 2.2, fill: "var(--ink)" }),
    ),
  );
}

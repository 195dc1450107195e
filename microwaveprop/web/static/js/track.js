// The week behind the time slider: its days, its nights and its outlook, in proportion to time.

import { defined } from "./defined.js";
import { $, h, show } from "./dom.js";
import { HOUR_MS, weekday } from "./format.js";
import { focus } from "./map.js";
import { latestStatus, state } from "./state.js";
import { isNight } from "./sun.js";

/** @import { Child } from "./dom.js" */

const SAMPLE_MS = HOUR_MS / 6;

/** @param {number} start @param {number} end @param {L.LatLngLiteral} place */
function nights(start, end, place) {
  /** @type {[from: number, to: number][]} */
  const found = [];
  for (let ms = start; ms < end; ms += SAMPLE_MS) {
    if (!isNight(ms + SAMPLE_MS / 2, place)) continue;
    const last = found.at(-1);
    if (last?.[1] === ms) last[1] += SAMPLE_MS;
    else found.push([ms, ms + SAMPLE_MS]);
  }
  return found;
}

/** @param {number} start @param {number} end */
function days(start, end) {
  const found = [];
  for (let from = start; from < end; from = defined(found.at(-1))[1]) {
    const day = new Date(from);
    const midnight =
      state.zone === "local" ? day.setHours(24, 0, 0, 0) : day.setUTCHours(24, 0, 0, 0);
    found.push([from, Math.min(midnight, end)]);
  }
  return found;
}

/** @param {number} ms @param {number} room In pixels. */
function dayName(ms, room) {
  const date = state.zone === "local" ? new Date(ms).getDate() : new Date(ms).getUTCDate();
  if (room >= 50) return `${weekday(ms)} ${date}`;
  return room >= 17 && weekday(ms).slice(0, room >= 28 ? 3 : 2);
}

/** @param {number} start @param {number} end */
export function drawTrack(start, end) {
  /** @param {number} ms */
  const share = (ms) => ms / Math.max(end - start, 1);
  /** @param {string} kind @param {number[]} period @param {Child} [text] */
  const stretch = (kind, [from, to], text) => {
    const style = { left: `${100 * share(from - start)}%`, width: `${100 * share(to - from)}%` };
    return h("span", { class: kind, style }, text);
  };
  const width = $("#ticks").clientWidth;
  const present = Date.parse(defined(latestStatus().present).valid_time);
  const outlook = Math.max(Date.parse(latestStatus().outlook_from ?? ""), start);
  const caption = share(end - outlook) * width > 60 && h("b", null, "Outlook");
  const running = latestStatus().state === "ok" && start <= present && present <= end;
  show(
    $("#ticks"),
    h(
      "div",
      { class: "strip" },
      nights(start, end, focus()).map((night) => stretch("night", night)),
      outlook < end && stretch("outlook", [outlook, end], caption),
    ),
    days(start, end).map(([from, to]) =>
      stretch("day", [from, to], dayName(from, share(to - from) * width)),
    ),
    running && stretch("present", [present, present]),
  );
}

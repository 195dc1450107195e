// Times and lengths in the units that the visitor chose.

import { defined } from "./defined.js";
import { catalog, server, state } from "./state.js";

/** @typedef {string | number} Time In ISO 8601, or in milliseconds since 1970. */

export const HOUR_MS = 3_600_000;
const KM_PER_MILE = 1.609344;
const M_PER_FOOT = 0.3048;

/** @param {Time} time */
export const ms = (time) => new Date(time).getTime();

/** @param {Time} time @param {string} zone @param {Intl.DateTimeFormatOptions} options */
function parts(time, zone, options) {
  const timeZone = zone === "local" ? undefined : "UTC";
  return new Intl.DateTimeFormat("en-GB", { timeZone, hourCycle: "h23", ...options }).format(
    new Date(time),
  );
}

/** @param {Time} time */
export const hourOf = (time) => parts(time, state.zone, { hour: "2-digit" });
/** @param {Time} time */
export const weekday = (time) => parts(time, state.zone, { weekday: "short" });
/** @param {Time} time */
export const tick = (time) =>
  hourOf(time) === "00" ? weekday(time) : hourOf(time) + (state.zone === "local" ? "h" : "Z");

/** @param {Time} time */
export function clock(time, zone = state.zone) {
  const digits = parts(time, zone, { hour: "2-digit", minute: "2-digit" });
  return `${digits} ${zone === "local" ? "local" : "UTC"}`;
}

/**
 * A day and a time. The day is its weekday within four days of now, its weekday and date within
 * nine, and otherwise its full date.
 * @param {Time} time
 */
export function moment(time) {
  const hours = Math.abs(ms(time) - Date.now()) / HOUR_MS;
  if (hours < 96) return `${weekday(time)} ${clock(time)}`;
  if (hours < 216)
    return `${weekday(time)} ${parts(time, state.zone, { day: "numeric", month: "short" })} ${clock(time)}`;
  return fullMoment(time);
}

/** @param {Time} time */
export const fullMoment = (time) =>
  `${parts(time, state.zone, { day: "numeric", month: "short", year: "numeric" })} ${clock(time)}`;

/**
 * The time bar's moment. A model with longer steps may have answered with a neighbouring hour, and
 * then that hour is named too.
 * @param {string} validTime
 */
export function answeredMoment(validTime) {
  const shown = state.time || server.status?.present?.valid_time || validTime;
  const hours = Math.abs(ms(shown) - ms(validTime)) / HOUR_MS;
  return hours > 0 && hours <= 3
    ? `${moment(shown)}, from the ${clock(validTime)} step`
    : moment(validTime);
}

/** @param {number} hours */
export function age(hours) {
  if (hours < 1.65) return `${Math.round(hours * 60)} min`;
  if (hours < 48) return `${Math.round(hours)} h`;
  return hours < 17_520 ? `${Math.round(hours / 24)} days` : `${Math.round(hours / 8766)} years`;
}

export const miles = () => state.units === "mi";
/** The parameters that make the server word its sentences in the visitor's units and clock. */
export const wording = () => ({
  units: miles() ? "miles" : "",
  tz: state.zone === "local" ? Intl.DateTimeFormat().resolvedOptions().timeZone : "",
});
export const distanceUnit = () => (miles() ? "mi" : "km");
export const heightUnit = () => (miles() ? "ft" : "m");
/** @param {number} km */
export const inDistanceUnit = (km) => (miles() ? km / KM_PER_MILE : km);
/** @param {number} m */
export const inHeightUnit = (m) => (miles() ? m / M_PER_FOOT : m);
/** @param {number} km */
export const distance = (km, digits = 0) =>
  `${inDistanceUnit(km).toFixed(digits)} ${distanceUnit()}`;
/** @param {number} m */
export const height = (m) => `${Math.round(inHeightUnit(m))} ${heightUnit()}`;
/** @param {number[] | null} km */
export const span = (km) => (km ? km.map((end) => Math.round(inDistanceUnit(end))).join("–") : "–");

/** @param {string} text */
export const sentenceCase = (text) => text[0].toUpperCase() + text.slice(1).toLowerCase();
/** @param {string} name */
export const bandLabel = (name) =>
  defined(catalog().bands.find((band) => band.name === name)).label;
/** @param {number} score */
export const tierOf = (score) => defined(catalog().tiers.find((tier) => score <= tier.highest));
/** @param {L.LatLngLiteral} place */
export const coordinates = ({ lat, lng }) =>
  `${lat.toFixed(4)},${L.Util.wrapNum(lng, [-180, 180]).toFixed(4)}`;

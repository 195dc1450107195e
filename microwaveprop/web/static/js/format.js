// Times and lengths in the units that the visitor chose.

import { server, state } from "./state.js";

export const HOUR_MS = 3_600_000;
const KM_PER_MILE = 1.609344;
const M_PER_FOOT = 0.3048;

export const ms = (time) => new Date(time).getTime();

function parts(time, zone, options) {
  const timeZone = zone === "local" ? undefined : "UTC";
  return new Intl.DateTimeFormat("en-GB", { timeZone, hourCycle: "h23", ...options }).format(
    new Date(time),
  );
}

export const hourOf = (time) => parts(time, state.zone, { hour: "2-digit" });
export const weekday = (time) => parts(time, state.zone, { weekday: "short" });
export const tick = (time) =>
  hourOf(time) === "00" ? weekday(time) : hourOf(time) + (state.zone === "local" ? "h" : "Z");

export function clock(time, zone = state.zone) {
  const digits = parts(time, zone, { hour: "2-digit", minute: "2-digit" });
  return `${digits} ${zone === "local" ? "local" : "UTC"}`;
}

/** The weekday serves for the next days, with its number for the rest of the week; others get their date. */
export function moment(time) {
  const hours = Math.abs(new Date(time) - Date.now()) / HOUR_MS;
  if (hours < 96) return `${weekday(time)} ${clock(time)}`;
  if (hours < 216)
    return `${weekday(time)} ${parts(time, state.zone, { day: "numeric" })}, ${clock(time)}`;
  return `${parts(time, state.zone, { day: "numeric", month: "short", year: "numeric" })} ${clock(time)}`;
}

/** The time bar's moment. A model of longer steps may answer for it with a neighbouring hour. */
export function answeredMoment(validTime) {
  const shown = state.time || server.status?.present?.valid_time || validTime;
  const hours = Math.abs(new Date(shown) - new Date(validTime)) / HOUR_MS;
  return hours > 0 && hours <= 3
    ? `${moment(shown)}, from the ${clock(validTime)} step`
    : moment(validTime);
}

export function age(hours) {
  if (hours < 1.65) return `${Math.round(hours * 60)} min`;
  if (hours < 48) return `${Math.round(hours)} h`;
  return hours < 17_520 ? `${Math.round(hours / 24)} days` : `${Math.round(hours / 8766)} years`;
}

export const miles = () => state.units === "mi";
export const distanceUnit = () => (miles() ? "mi" : "km");
export const heightUnit = () => (miles() ? "ft" : "m");
export const inDistanceUnit = (km) => (miles() ? km / KM_PER_MILE : km);
export const inHeightUnit = (m) => (miles() ? m / M_PER_FOOT : m);
export const distance = (km, digits = 0) =>
  `${inDistanceUnit(km).toFixed(digits)} ${distanceUnit()}`;
export const height = (m) => `${Math.round(inHeightUnit(m))} ${heightUnit()}`;
export const span = (km) => (km ? km.map((end) => Math.round(inDistanceUnit(end))).join("–") : "–");

export const sentenceCase = (text) => text[0].toUpperCase() + text.slice(1).toLowerCase();
export const bandLabel = (name) => server.catalog.bands.find((band) => band.name === name).label;
export const tierOf = (score) => server.catalog.tiers.find((tier) => score <= tier.highest);
export const coordinates = ({ lat, lng }) =>
  `${lat.toFixed(4)},${L.Util.wrapNum(lng, [-180, 180]).toFixed(4)}`;

// The band conditions at one place.

import { get } from "../api.js";
import { chanceChart, outlookChart, profileChart } from "../charts.js";
import { h, table } from "../dom.js";
import { bandLabel, clock, distance, distanceUnit, height, moment, sentenceCase, span, tierOf } from "../format.js";
import { fitWindow, map, pin } from "../map.js";
import { badge, callout, closePanel, fillPanel, heading, note } from "../panel.js";
import { server, state, update } from "../state.js";

const ARROWS = { improving: "↗", stable: "→", degrading: "↘" };
const [TRAPPING_N_KM, LIKELY_PCT] = [-157, 50];
const marker = L.marker([0, 0], { icon: pin(), interactive: false, keyboard: false });
const close = () => update({ place: "" });
let marked;

function summary(entry) {
  const range = entry.range_by_mode_km[state.mode];
  const verdict = entry.viable === false ? "Not viable" : sentenceCase(entry.tier);
  return h("div", { class: "summary" }, badge(entry.score, "large"), h("div", null,
    h("strong", null, `${verdict} on ${bandLabel(entry.band)}`),
    entry.trend && ` ${ARROWS[entry.trend]} ${entry.trend}`,
    h("p", null, range ? `The score's range: ${span(range)} ${distanceUnit()} on ${state.mode.toUpperCase()}` : "No range is published for this band"),
    note(entry.limiting_factor, !entry.calibrated && " · band not calibrated")));
}

/** What the model's own levels show, which are too coarse for many ducts. */
function resolvedDuct(entry, weather) {
  if (entry.duct === "none") {
    const steepest = Math.round(weather.min_gradient_n_km);
    if (weather.min_gradient_n_km < TRAPPING_N_KM) return `The model's levels show a layer of ${steepest} N/km, too thin or weak to count as a duct.`;
    return "The model's levels show none, but they are too coarse to show every duct.";
  }
  const lowest = weather.best_duct_freq_ghz;
  return `The model's levels show one at ${height(weather.duct_base_m)} to ${height(weather.duct_top_m)} above ground, of ${weather.duct_strength.toFixed(1)} M units. ` +
    `As they have it, ${lowest < 1 ? `${Math.round(lowest * 1000)} MHz` : `${lowest.toFixed(1)} GHz`} and up is trapped.`;
}

function ductVerdict(entry, { weather }) {
  const chance = entry.duct_chance;
  if (chance === null) return callout("", "Ducts are unknown", "There is no profile of the air here.");
  const sea = weather.evaporation_duct_m >= 1 ? ` Apart from that, the water has an evaporation duct of ${height(weather.evaporation_duct_m)}.` : "";
  return callout(chance >= LIKELY_PCT ? "good" : "", `${chance} % chance of a duct for ${bandLabel(entry.band)}`, resolvedDuct(entry, weather) + sea);
}

function observed({ observations, station, link_boost }) {
  const name = ({ source, count }) => ({ rtma: "RTMA", nexrad: "radar", asos: `${count} stations`, snmp: "links" })[source];
  return [
    link_boost > 0 && callout("good", "", `Commercial links nearby are fading, which adds ${link_boost} points.`),
    observations.length > 0 && note(`Observed: ${observations.map((each) => `${name(each)} ${clock(each.time)}`).join(", ")}.`),
    station && note(`Nearest station ${station.station}, ${distance(station.distance_km)}, ${clock(station.time)}: `,
      `${Math.round(station.temperature_c)} °C, dewpoint ${Math.round(station.dewpoint_c)} °C.`),
  ];
}

function factorTable(entry, { factor_values }) {
  return table(["Factor", "Weather", "", ">Score", ">Weight"], Object.entries(entry.factors).map(([name, score]) =>
    h("tr", null,
      h("th", { scope: "row" }, server.catalog.factors[name], name === entry.limiting_factor_name && h("span", { title: "The limiting factor" }, " ▼")),
      h("td", { class: "muted" }, factor_values[name] ?? "missing"),
      h("td", null, factor_values[name] && h("div", { class: "meter" }, h("div", { style: { width: `${score}%`, background: tierOf(score).colour } }))),
      h("td", { class: "right" }, score),
      h("td", { class: "right muted" }, `${Math.round(entry.weights[name] * 100)} %`))));
}

function bandTable({ bands }) {
  return table(["Band", ">Duct", "Score", `>${distanceUnit()}`, "Limited by"], bands.map((entry) =>
    h("tr", { class: entry.band === state.band && "chosen" },
      h("th", { scope: "row" }, h("button", { id: `band-${entry.band}`, onclick: () => update({ band: entry.band }) }, bandLabel(entry.band), !entry.calibrated && "*")),
      h("td", { class: "right" }, entry.duct_chance === null ? "–" : `${entry.duct_chance}\u00a0%`),
      h("td", { class: "tight" }, badge(entry.score), entry.trend && h("span", { role: "img", "aria-label": entry.trend, title: entry.trend }, ` ${ARROWS[entry.trend]}`)),
      h("td", { class: "right" }, entry.viable === false ? "not viable" : span(entry.range_by_mode_km[state.mode])),
      h("td", { class: "muted" }, entry.limiting_factor))));
}

const modePicker = () =>
  h("select", { id: "mode", "aria-label": "Mode for the ranges", onchange: ({ target }) => update({ mode: target.value }) },
    ["cw", "ssb", "fm"].map((mode) => h("option", { value: mode, selected: mode === state.mode }, mode.toUpperCase())));

function mark({ lat, lon }) {
  marker.setLatLng([lat, lon]).addTo(map);
  if (marked !== state.place) {
    fitWindow();
    if (state.map) map.panInside([lat, lon], { padding: [70, 70] });
  }
  marked = state.place;
}

async function build(signal) {
  const { place, time, band } = state;
  // The outlook always counts from the present, wherever the slider is.
  const [here, profile, ahead] = await Promise.all([
    get("conditions", { place, time }, signal),
    get("profile", { place, time }, signal).catch(() => null),
    time && get("conditions", { place, band }, signal).catch(() => null),
  ]);
  const [entry, outlook] = [here, ahead || here].map(({ bands }) => bands.find((each) => each.band === band));
  mark(here);
  return [
    heading(here.locator, `${here.lat.toFixed(2)}, ${here.lon.toFixed(2)} · ${moment(here.valid_time)}`, close),
    ductVerdict(entry, here),
    summary(entry),
    here.notes.map((text) => callout("warn", "", text)),
    observed(here),
    outlook.outlook.some((hour) => hour.duct_chance !== null) && [h("h3", null, "Duct chance ahead, %"), chanceChart(outlook, here.valid_time)],
    h("h3", null, "Score ahead", h("span", null, `★ Best: ${moment(outlook.best_time)}`)),
    outlookChart(outlook, here.valid_time),
    note("The shading fades with confidence, which is a convention and not a measured probability."),
    h("h3", null, "All bands", modePicker()),
    bandTable(here),
    note("Duct: the chance of one that carries the band. The distances are those of the score's tier, not a forecast for a path. * Score not calibrated against contacts."),
    h("h3", null, `Factors on ${bandLabel(band)}`),
    factorTable(entry, here),
    profile?.profile.length > 1 && [
      h("h3", null, "Refractivity profile"),
      profileChart(profile),
      note("Signals are trapped where the line leans to the left."),
    ],
  ];
}

export default {
  title: "Forecast",
  follows: ["place", "time", "band", "mode", "zone", "units", "status"],
  pick: (place) => update({ place }),
  close,
  leave: () => marker.remove(),
  draw() {
    if (marked !== state.place) marker.remove();
    if (state.place) fillPanel(() => heading(state.place, "", close), build);
    else closePanel();
  },
};

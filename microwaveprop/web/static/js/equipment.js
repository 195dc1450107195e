// The station that the page is showing. It lives in the state, so a shared link carries it.

import { wording } from "./format.js";
import { catalog, state } from "./state.js";

/** @import { Key } from "./state.js" */

/**
 * The equipment for one band, as typed. An empty or missing value takes the server's default.
 * @typedef {object} Rig
 * @property {string} band The band's name in the catalog, such as "10G".
 * @property {string} [power] Such as "50W".
 * @property {string} [gain] Such as "17dBi", or a dish's size such as "60cm".
 * @property {string} [mode] A key of MODES.
 */

/**
 * A site, a mast, and a rig for each band.
 * @typedef {object} Station
 * @property {string} qth The site: a locator, or latitude and longitude.
 * @property {string} mast The antennas' height above the ground. A bare number is in metres.
 * @property {Rig[]} rigs
 */

/**
 * A station as the browser keeps it and a link carries it, with its rigs in one string such as
 * "144M_50W_17dBi_ft8*10G_2W_60cm_cw". Old links must keep opening, so this form cannot change.
 * @typedef {{qth: string, mast: string, rigs: string}} PackedStation
 */

/** @type {(keyof PackedStation)[]} */
export const STATION_KEYS = ["qth", "mast", "rigs"];
export const MODES = { cw: "CW", ssb: "SSB", fm: "FM", ft8: "FT8", q65: "Q65", wspr: "WSPR" };
const USUAL_BANDS = ["144M", "432M", "1296M", "10G"];
const MOST_BANDS = 8; // the server's limit for one week
/** @type {Key[]} */
export const REACH_KEYS = [
  ...STATION_KEYS,
  "height",
  "far_height",
  "reach_radius",
  "power",
  "gain",
  "tx_mode",
  "mode",
  "units",
];

/** @param {Rig[]} rigs */
const packRigs = (rigs) =>
  rigs.map(({ band, power, gain, mode }) => [band, power, gain, mode].join("_")).join("*");

/** @param {string | undefined} text @returns {Rig[]} */
export function unpackRigs(text) {
  return (text ?? "")
    .split("*")
    .filter(Boolean)
    .map((rig) => {
      const [band, power, gain, mode] = rig.split("_");
      return { band, power, gain, mode };
    });
}

/** @param {Station} station @returns {PackedStation} */
export const packStation = ({ qth, mast, rigs }) => ({ qth, mast, rigs: packRigs(rigs) });

/** @param {Partial<PackedStation>} packed @returns {Station} */
export const unpackStation = ({ qth = "", mast = "", rigs }) => ({
  qth,
  mast,
  rigs: unpackRigs(rigs),
});

/** @returns {Partial<Rig>} */
export const rigFor = (band = state.band) =>
  unpackRigs(state.rigs).find((rig) => rig.band === band) ?? {};
/** @param {string} [band] */
export const modeFor = (band) =>
  state.tx_mode || rigFor(band).mode || (state.rigs ? "cw" : state.mode);

/**
 * The query for a reach. A value typed in the view overrides the station's. If there is neither,
 * the server uses its default.
 * @param {string | undefined} place
 * @param {string} band
 * @param {string | undefined} time
 */
export const reachQuery = (place, band, time) => ({
  place,
  band,
  time,
  height: state.height || state.mast,
  rx_height: state.far_height,
  radius: state.reach_radius,
  power: state.power || rigFor(band).power,
  gain: state.gain || rigFor(band).gain,
  mode: modeFor(band),
  ...wording(),
});

/**
 * A station's bands, lowest first. One that lists none has the usual ones.
 * @param {Partial<PackedStation>} station
 * @param {string} [also] A band to include in any case.
 */
export function bandsOf({ rigs }, also) {
  const own = unpackRigs(rigs).map((rig) => rig.band);
  const wanted = new Set([...(also ? [also] : []), ...(own.length ? own : USUAL_BANDS)]);
  const kept = [...wanted].slice(0, MOST_BANDS);
  return catalog().bands.flatMap(({ name }) => (kept.includes(name) ? name : []));
}

/**
 * The query for a station's week. A `mode` would outrank those of the rigs, so it goes without them.
 * @param {string} place
 * @param {Partial<PackedStation>} station
 * @param {string[]} bands
 */
export const openingsQuery = (place, { mast, rigs }, bands) => ({
  place,
  band: bands,
  rigs,
  height: mast,
  mode: rigs ? "" : state.mode,
  ...wording(),
});

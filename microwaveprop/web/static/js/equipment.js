// The station that the page is showing. It lives in the state, so a shared link carries it.

import { wording } from "./format.js";
import { catalog, state } from "./state.js";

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

export const MODES = { cw: "CW", ssb: "SSB", fm: "FM", ft8: "FT8", q65: "Q65", wspr: "WSPR" };
const USUAL_BANDS = ["144M", "432M", "1296M", "10G"];
const MOST_BANDS = 8; // the server's limit for one week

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
export const rigFor = () =>
  unpackRigs(state.station.rigs).find((rig) => rig.band === state.band) ?? {};
/** The station's mode on the chosen band. */
export const stationMode = () => rigFor().mode || (state.station.rigs ? "cw" : state.mode);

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

/** The query for a reach. A value typed in that view overrides the station's. */
export function reachQuery() {
  const { station, reach: typed } = state;
  return {
    place: state.place || station.qth,
    band: state.band,
    time: state.time,
    height: typed.height || station.mast,
    rx_height: typed.far_height,
    radius: typed.reach_radius,
    power: typed.power || rigFor().power,
    gain: typed.gain || rigFor().gain,
    mode: typed.tx_mode || stationMode(),
    ...wording(),
  };
}

/** The query for a path. Where nothing is typed, A is the station and B is one like it. */
export function pathQuery() {
  const { station, path: typed } = state;
  return {
    a: typed.a || station.qth,
    b: typed.b,
    band: state.band,
    time: state.time,
    height_a: typed.height_a || station.mast,
    height_b: typed.height_b || station.mast,
    power: typed.power || rigFor().power,
    power_b: typed.power_b,
    gain_a: typed.gain_a || rigFor().gain,
    gain_b: typed.gain_b || rigFor().gain,
    mode: typed.tx_mode || stationMode(),
    model: typed.model,
    noise_figure: typed.noise_figure,
    foliage: typed.foliage,
    k: typed.k,
    ...wording(),
  };
}

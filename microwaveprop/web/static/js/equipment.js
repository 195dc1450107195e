// The station that the page is showing. It lives in the state, so a shared link carries it.

import { miles } from "./format.js";
import { state } from "./state.js";

export const STATION_KEYS = ["qth", "mast", "rigs"];
export const MODES = { cw: "CW", ssb: "SSB", fm: "FM", ft8: "FT8", q65: "Q65", wspr: "WSPR" };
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

export const packRigs = (rigs) =>
  rigs.map(({ band, power, gain, mode }) => [band, power, gain, mode].join("_")).join("*");

export function unpackRigs(text) {
  return (text ?? "")
    .split("*")
    .filter(Boolean)
    .map((rig) => {
      const [band, power, gain, mode] = rig.split("_");
      return { band, power, gain, mode };
    });
}

export const rigFor = (band = state.band) =>
  unpackRigs(state.rigs).find((rig) => rig.band === band) ?? {};
export const modeFor = (band) => state.tx_mode || rigFor(band).mode || state.mode;
export const serverUnits = () => (miles() ? "miles" : "km");

/** What is typed in a view comes first, then the station, then the server's defaults. */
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
  units: serverUnits(),
});

import "./browser.js";
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  packStation,
  reachQuery,
  unpackStation,
} from "../../microwaveprop/web/static/js/equipment.js";
import { update } from "../../microwaveprop/web/static/js/state.js";

// Browsers and shared links hold stations in this form.
const PACKED = { qth: "EM12ov", mast: "30ft", rigs: "144M_50W_17dBi_ft8*10G___cw" };
const STATION = {
  qth: "EM12ov",
  mast: "30ft",
  rigs: [
    { band: "144M", power: "50W", gain: "17dBi", mode: "ft8" },
    { band: "10G", power: "", gain: "", mode: "cw" },
  ],
};

test("a station is packed and unpacked in the form that links hold", () => {
  assert.deepEqual(packStation(STATION), PACKED);
  assert.deepEqual(unpackStation(PACKED), STATION);
});

test("a browser that keeps nothing gives an empty station", () => {
  assert.deepEqual(unpackStation({}), { qth: "", mast: "", rigs: [] });
});

test("a reach uses what is typed, then the band's rig, then the server's defaults", () => {
  const equipment = (band) => {
    update({ band });
    const { height, power, gain, mode } = reachQuery();
    return [height, power, gain, mode];
  };
  update({ station: PACKED });
  assert.deepEqual(equipment("144M"), ["30ft", "50W", "17dBi", "ft8"]);
  assert.deepEqual(equipment("432M"), ["30ft", undefined, undefined, "cw"]);
  update({ band: "144M", reach: { height: "5", power: "1W", tx_mode: "ssb" } });
  assert.deepEqual(equipment("144M"), ["5", "1W", "17dBi", "ssb"]);
});

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { storage } from "./browser.js";

let loads = 0;

/** A fresh copy of the module, as if the page had been opened at this address. */
function open(hash) {
  location.hash = hash;
  loads += 1;
  return import(`../../microwaveprop/web/static/js/state.js?${loads}`);
}

beforeEach(() => storage.clear());

test("a link holds only what differs from the defaults", async () => {
  const { link, update } = await open("");
  assert.equal(link(), "http://localhost/");
  update({ band: "144M", place: "32.9,-97.0", time: "", ducts: "" });
  assert.equal(link(), "http://localhost/#band=144M&ducts=&place=32.9,-97.0");
});

test("a link takes the visitor's theme, but not their units", async () => {
  (await open("")).update({ units: "mi", theme: "dark" });
  const [bare, linked] = [(await open("")).state, (await open("#band=432M")).state];
  assert.deepEqual([bare.units, bare.theme], ["mi", "dark"]);
  assert.deepEqual([linked.units, linked.theme, linked.band], ["km", "dark", "432M"]);
});

test("a remembered choice that is garbled or unknown is ignored", async () => {
  storage.set("microwaveprop.zone", "{garbled").set("microwaveprop.units", '"leagues"');
  const { state } = await open("");
  assert.deepEqual([state.zone, state.units], ["utc", "km"]);
});

test("a watcher is called at once, and then only when its keys change", async () => {
  const { state, update, watch } = await open("");
  const seen = [];
  watch(["band"], () => seen.push(state.band));
  for (const changes of [{ band: "10G" }, { layer: "score" }, { band: "24G" }]) update(changes);
  assert.deepEqual(seen, ["10G", "24G"]);
});

test("a key that two views have goes to the one that the link shows", async () => {
  const { state } = await open("#view=coverage&site=EM12&height=30&k=1&b=EM13&qth=EL49&mast=20");
  assert.deepEqual([state.coverage.height, state.reach.height], ["30", ""]);
  assert.deepEqual([state.coverage.k, state.path.k, state.path.b], ["1", "", "EM13"]);
  assert.deepEqual(state.station, { qth: "EL49", mast: "20", rigs: "" });
});

test("a link holds the station and the shown view's values, and no other view's", async () => {
  const { link, update } = await open("#view=path&qth=EL49&b=EM13&k=1");
  update({ view: "coverage", coverage: { radius: "20" } });
  assert.equal(link(), "http://localhost/#view=coverage&qth=EL49&radius=20");
  update({ view: "path" });
  assert.equal(link(), "http://localhost/#view=path&qth=EL49&b=EM13&k=1");
});

test("another band drops the typed rig, and keeps the heights", async () => {
  const { state, update } = await open("#view=path&band=1296M&power=50W&height_a=30&gain=20dBi");
  update({ band: "1296M" });
  assert.deepEqual([state.path.power, state.reach.gain], ["50W", "20dBi"]);
  update({ band: "10G" });
  assert.deepEqual([state.path.power, state.reach.gain, state.path.height_a], ["", "", "30"]);
});

test("a follower is called only when what it reads comes out differently", async () => {
  const { follow, state, update } = await open("");
  const seen = [];
  follow(
    () => ({ b: state.path.b }),
    ({ b }) => seen.push(b),
  );
  for (const path of [{ a: "EM12" }, { b: "EM13" }, { k: "1" }]) update({ path });
  assert.deepEqual(seen, ["", "EM13"]);
});

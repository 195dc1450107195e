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

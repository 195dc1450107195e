import "./browser.js";
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  address,
  connectionReturned,
  get,
  keeper,
  persist,
} from "../../microwaveprop/web/static/js/api.js";

test("an address escapes its values and leaves out the empty ones", () => {
  assert.equal(address("status"), "v1/status");
  const query = { q: "A&B", time: "", ducts: false, v: null, k: "0" };
  assert.equal(address("openings", { band: ["144M", "10G"] }), "v1/openings?band=144M&band=10G");
  assert.equal(address("place", query), "v1/place?q=A%26B&k=0");
});

for (const [name, answer, message] of [
  ["a refusal", () => Response.json({ detail: "No such band." }, { status: 422 }), "No such band."],
  [
    "a proxy's page",
    () => new Response("<html>", { status: 502 }),
    "The server answered with status 502.",
  ],
  ["no connection", () => Promise.reject(new TypeError("failed")), "The server does not answer."],
]) {
  test(`${name} becomes a sentence for the visitor`, async ({ mock }) => {
    mock.method(globalThis, "fetch", async () => answer());
    await assert.rejects(get("status"), { name: "Error", message });
  });
}

test("a cancelled request is not reported as a lost connection", async ({ mock }) => {
  const signal = AbortSignal.abort();
  mock.method(globalThis, "fetch", () => Promise.reject(signal.reason));
  await assert.rejects(get("status", {}, signal), { name: "AbortError" });
});

const settled = () => new Promise((done) => setImmediate(done));

test("a busy server is asked again when it says, and no sooner", async ({ mock }) => {
  mock.timers.enable({ apis: ["setTimeout"] });
  const busy = Response.json({ detail: "Busy." }, { status: 429, headers: { "Retry-After": "5" } });
  const replies = [busy, Response.json({ state: "ok" })];
  mock.method(globalThis, "fetch", async () => replies.shift());
  const status = get("status");
  await settled();
  mock.timers.tick(4999);
  await settled();
  assert.equal(replies.length, 1);
  mock.timers.tick(1);
  assert.deepEqual(await status, { state: "ok" });
});

test("an outage is reported and tried again, and a refusal only reported", async ({ mock }) => {
  mock.timers.enable({ apis: ["setTimeout"] });
  const answers = [
    () => Promise.reject(new TypeError("failed")),
    async () => Response.json({ detail: "No such band." }, { status: 422 }),
  ];
  mock.method(globalThis, "fetch", () => answers.shift()());
  const said = [];
  const done = persist(
    () => get("status"),
    (message) => said.push(message),
  );
  await settled();
  connectionReturned();
  await done;
  assert.deepEqual(said, ["The server does not answer. Trying again…", "No such band."]);
});

test("a kept reply is shared, and another question cancels it", async ({ mock }) => {
  const { mock: fetched } = mock.method(globalThis, "fetch", async () => Response.json({}));
  const week = keeper("openings");
  const first = week({ place: "EM12" }, "1");
  assert.equal(week({ place: "EM12" }, "1"), first);
  const cancelled = assert.rejects(first, { name: "AbortError" });
  await week({ place: "EM12" }, "2");
  await cancelled;
  assert.equal(fetched.callCount(), 2);
});

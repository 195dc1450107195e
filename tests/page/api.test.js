import assert from "node:assert/strict";
import { test } from "node:test";
import { address, get } from "../../microwaveprop/web/static/js/api.js";

test("an address escapes its values and leaves out the empty ones", () => {
  assert.equal(address("status"), "v1/status");
  const query = { q: "A&B", time: "", ducts: false, v: null, k: "0" };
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
    mock.method(globalThis, "fetch", answer);
    await assert.rejects(get("status"), { name: "Error", message });
  });
}

test("a cancelled request is not reported as a lost connection", async ({ mock }) => {
  const signal = AbortSignal.abort();
  mock.method(globalThis, "fetch", () => Promise.reject(signal.reason));
  await assert.rejects(get("status", {}, signal), { name: "AbortError" });
});

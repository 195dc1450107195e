// Opens the page without a connection. The forecast itself is kept by js/kept.js.

// The server fills in these two.
const VERSION = "{{version}}";
const FILES = ["{{files}}"];

const PAGE_CACHE = `microwaveprop-page-${VERSION}`;
const REPLIES = ["v1/catalog", "v1/towns", "v1/tiles/score.json"]; // the page needs them to start
const PATIENCE_MS = 3000; // on a weak signal a request neither succeeds nor fails
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

async function keepPage() {
  if (await kept("./", PAGE_CACHE)) return;
  const cache = await caches.open(PAGE_CACHE);
  const addresses = ["./", ...FILES, ...REPLIES];
  await cache.addAll(addresses.map((address) => new Request(address, { cache: "no-cache" })));
}

async function dropOtherPages() {
  for (const name of await caches.keys())
    if (name.startsWith("microwaveprop-page-") && name !== PAGE_CACHE) await caches.delete(name);
  await worker.clients.claim();
  for (const page of await worker.clients.matchAll()) page.postMessage(VERSION);
}

/** @param {RequestInfo} request @param {string} [cacheName] */
const kept = (request, cacheName) => caches.match(request, { cacheName, ignoreVary: true });

/** @param {Request} request @param {string} [cacheName] */
const keptFirst = async (request, cacheName) => (await kept(request, cacheName)) ?? fetch(request);

/**
 * The server's reply, or the kept one if the server is down or slow.
 * @param {Promise<Response>} asked
 * @param {string} address
 * @returns {Promise<Response>}
 */
async function serverFirst(asked, address) {
  /** @type {Promise<null>} */
  const late = new Promise((done) => setTimeout(done, PATIENCE_MS, null));
  const reply = await Promise.race([asked.catch(() => null), late]);
  if (reply && reply.status < 500) return reply;
  return (await kept(address, PAGE_CACHE)) ?? asked;
}

/**
 * A page of another version must not get this version's files, so they are dropped. If the server
 * returns to this version, they are fetched again.
 * @param {Request} request
 */
async function fetchPage(request) {
  const reply = await fetch(request);
  if (!reply.ok) return reply;
  if ((await reply.clone().text()).includes(VERSION)) keepPage().catch(() => {});
  else await caches.delete(PAGE_CACHE);
  return reply;
}

/** The reply to a request, or nothing to leave it to the browser. @param {Request} request */
function answer(request) {
  const address = request.url.replace(worker.registration.scope, "").replace(/[?#].*/, "");
  if (address === "") return serverFirst(fetchPage(request), "./");
  if (FILES.includes(address)) return keptFirst(request, PAGE_CACHE);
  if (request.mode === "navigate") return null;
  if (REPLIES.includes(address)) return serverFirst(fetch(request), request.url);
  // A tile's address names the version of its weather, so a kept one is never out of date.
  return address.startsWith("v1/tiles/") ? keptFirst(request) : null;
}

worker.addEventListener("install", (event) =>
  event.waitUntil(keepPage().then(() => worker.skipWaiting())),
);
worker.addEventListener("activate", (event) => event.waitUntil(dropOtherPages()));
worker.addEventListener("fetch", (event) => {
  const reply = answer(event.request);
  if (reply) event.respondWith(reply);
});

// Sets up the service worker, and moves an open page on to an upgraded server's version.

import { $as } from "./dom.js";

/** @param {MessageEvent<string>} message A new worker sends its version. */
function reloadIfOutdated({ data: version }) {
  if (version !== $as(HTMLMetaElement, "meta[name=version]").content) location.reload();
}

export async function startInstalling() {
  const workers = navigator.serviceWorker;
  if (!workers) return; // as over plain HTTP
  workers.addEventListener("message", reloadIfOutdated);
  // The page works without a worker, and the next visit tries again.
  const registration = await workers.register("service_worker.js").catch(() => null);
  // An installed page may stay open for weeks.
  document.addEventListener("visibilitychange", () => registration?.update().catch(() => {}));
}

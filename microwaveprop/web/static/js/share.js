// A link to this view.

import { $, toast } from "./dom.js";
import { mapView } from "./map.js";
import { link, update } from "./state.js";

async function share() {
  // Always include the map's position, or the link would open on its reader's station or region.
  const url = link({ map: mapView() });
  try {
    if (navigator.share) return await navigator.share({ title: document.title, url });
    await navigator.clipboard.writeText(url);
    toast("Link copied. It opens on what you see now.", "good");
  } catch (error) {
    if (error instanceof Error && error.name === "AbortError") return;
    // Over plain HTTP, browsers offer neither sharing nor the clipboard.
    update({ map: mapView() });
    toast("To share this view, copy the page's address.");
  }
}

export function startSharing() {
  $("#share").addEventListener("click", share);
}

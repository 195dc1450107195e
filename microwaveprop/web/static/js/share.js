// Taking the forecast elsewhere: a link to this view, and the feeds and watches.

import { $, toast } from "./dom.js";
import { mapView } from "./map.js";
import { link, state, update, watch } from "./state.js";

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

/** @param {string} text */
const shellWord = (text) =>
  /^\w[\w.,]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export function startSharing() {
  $("#share").addEventListener("click", share);
  watch(["place", "band"], () => {
    const place = shellWord(state.place || "EM12ov");
    const options = `--band ${state.band} --layer duct_chance`;
    $("#watch-command").textContent = `microwaveprop watch add ${place} ${options}`;
  });
}

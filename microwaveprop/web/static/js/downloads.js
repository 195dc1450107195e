// Links to files. The page fetches them itself, so that a failure is a message and not a new page.

import { address, getFile, messageOf } from "./api.js";
import { h, toast } from "./dom.js";

/** @import { Query } from "./api.js" */
/** @import { Child } from "./dom.js" */

const SAVING_MS = 60_000; // long enough for the browser to take the file

/** @param {File} file */
function save(file) {
  const href = URL.createObjectURL(file);
  h("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
}

/** @param {string} href @param {Child} content */
export function downloadLink(href, content) {
  /** @param {MouseEvent} event */
  async function onclick(event) {
    event.preventDefault();
    if (link.ariaBusy === "true") return;
    link.ariaBusy = "true";
    await getFile(href).then(save, (error) => toast(`The download failed. ${messageOf(error)}`));
    link.ariaBusy = "false";
  }
  const link = h("a", { href, onclick }, content);
  return link;
}

/**
 * @param {string} path
 * @param {Query} parameters
 * @param {Record<string, string>} kinds The link's text for each file extension.
 */
export const downloads = (path, parameters, kinds) =>
  h(
    "p",
    { class: "downloads" },
    Object.entries(kinds).map(([kind, text]) =>
      downloadLink(address(`${path}.${kind}`, parameters), text),
    ),
  );

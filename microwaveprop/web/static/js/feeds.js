// The bell: a calendar and a feed of the visitor's own openings. The address holds the station.

import { address } from "./api.js";
import { $, h, show } from "./dom.js";
import { bandsOf, openingsQuery } from "./equipment.js";
import { bandLabel } from "./format.js";
import { note } from "./panel.js";
import { state } from "./state.js";
import { editStation, myStation } from "./station.js";

const KINDS = [
  ["ics", "Calendar", "Subscribe, and each opening becomes an event"],
  ["atom", "News feed", "An entry for each opening, for a feed reader"],
  ["txt", "One line of text", "For a chat bot or a home dashboard"],
  ["svg", "Picture of the week", "For a club's site"],
];

function contents() {
  const station = myStation();
  const place = station.qth || state.place;
  const setUp =
    !station.qth &&
    h("button", { class: "primary", onclick: () => editStation() }, "Set my station");
  if (!place) return [h("p", null, "Say where you are, and which bands you have."), setUp];
  const bands = bandsOf(station, station.qth ? undefined : state.band);
  const query = openingsQuery(place, station, bands);
  /** @param {string} kind */
  const url = (kind) => new URL(address(`openings.${kind}`, query), location.href).href;
  /** @param {string[]} entry */
  function offer([kind, title, words]) {
    const isCalendar = kind === "ics";
    const href = isCalendar ? url(kind).replace(/^https?:/, "webcal:") : url(kind);
    return h("a", { href, target: !isCalendar && "_blank" }, title, h("small", null, words));
  }
  return [
    h("p", null, `For ${place} on ${bands.map(bandLabel).join(", ")}.`),
    KINDS.map(offer),
    note("If your calendar asks for an address, give it this one:"),
    h("code", { id: "calendar-address" }, url("ics")),
    note("There is no account. If your station changes, subscribe again."),
    setUp,
  ];
}

export function startFeeds() {
  $("#feeds").addEventListener("beforetoggle", ({ newState }) => {
    if (newState === "open") show($("#feed-links"), contents());
  });
}

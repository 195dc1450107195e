// The forecast's answer: when the next opening is, and which way to point.

import { get } from "../api.js";
import { defined } from "../defined.js";
import { h, show } from "../dom.js";
import { reachQuery } from "../equipment.js";
import { bandLabel, moment } from "../format.js";
import { note } from "../panel.js";
import { server, update } from "../state.js";
import { pointing, reachSentence } from "./reach.js";

/** @type {{key?: string, part?: HTMLElement, loading?: AbortController}} */
let kept = {};

/** @param {string} title @param {string} rest */
const words = (title, rest) =>
  h("p", { class: "lead", id: "next-opening" }, h("strong", null, title), " ", rest);
/** @param {string} time @param {string} other */
const before = (time, other) => new Date(time) < new Date(other);

/**
 * The chosen band's next opening, or else the first on any band in the week's chart.
 * @param {Api.BandConditions} entry
 * @param {Api.BandConditions[]} entries
 * @returns {Api.NextOpening | undefined}
 */
export function nextOpening(entry, entries) {
  const firsts = entries.flatMap(({ band, openings: [first] }) =>
    first ? { band, ...first } : [],
  );
  firsts.sort((a, b) => a.start.localeCompare(b.start) || b.peak_chance - a.peak_chance);
  return firsts.find(({ band }) => band === entry.band) ?? firsts[0];
}

/**
 * @param {Api.BandConditions} entry
 * @param {Api.NextOpening | undefined} opening
 * @param {string | null} outlookFrom
 */
export function openingWords(entry, opening, outlookFrom) {
  const known = entry.outlook.filter((hour) => hour.duct_chance !== null);
  if (!known.length) return words("Openings are unknown", "There is no profile of the air here.");
  const none = `No opening in sight on ${bandLabel(entry.band)}`;
  if (!opening) {
    const most = Math.max(...known.map((hour) => defined(hour.duct_chance)));
    return words(
      none,
      `The duct chance is at most ${most} % up to ${moment(defined(known.at(-1)).valid_time)}.`,
    );
  }
  const { band, start, end, peak_chance, peak_time } = opening;
  const begun = !before(entry.outlook[0].valid_time, start);
  const verb = outlookFrom && !before(start, outlookFrom) ? "may" : "should";
  const opens = `${bandLabel(band)} ${begun ? "is likely open now" : `${verb} open ${moment(start)}`}`;
  const peak = `The duct chance peaks at ${peak_chance} %, ${moment(peak_time)}.`;
  if (band !== entry.band) return words(none, `But ${opens}. ${peak}`);
  const endless = before(defined(entry.outlook.at(-1)).valid_time, end);
  return words(
    opens,
    `${endless ? "It stays open as far as the forecast goes" : `Until ${moment(end)}`}. ${peak}`,
  );
}

/**
 * The reach at the opening's peak. It takes seconds to compute, so this part fills itself in later
 * and is reused when the panel is redrawn.
 * @param {string} place
 * @param {Api.NextOpening} opening
 */
export function wayToPoint(place, { band, peak_time }) {
  const { present, present_version, hours = [] } = server.status ?? {};
  const time = peak_time === present?.valid_time ? "" : peak_time;
  const query = { ...reachQuery(place, band, time), best_hours: "false" };
  const version = time ? hours.find((hour) => hour.valid_time === time)?.version : present_version;
  const key = JSON.stringify([query, version]);
  if (kept.key === key) return kept.part;

  kept.loading?.abort();
  const [answer, loading] = [h("div", null, note("Working out the reach…")), new AbortController()];
  const open = () => update({ view: "reach", band, time });
  const part = h(
    "div",
    { id: "way" },
    h(
      "h3",
      null,
      "Which way, at the peak",
      h("button", { id: "open-reach", onclick: open }, "Reach map →"),
    ),
    answer,
  );
  const closed = "A duct here need not carry a signal far. For this station the path model finds: ";
  get("reach", query, loading.signal).then(
    (reach) =>
      show(
        answer,
        reach.sectors.length
          ? [pointing(reach), h("p", null, reachSentence(reach))]
          : h(
              "p",
              null,
              closed,
              reachSentence(reach).replace("No opening", "nothing well beyond the usual"),
            ),
      ),
    (error) => {
      show(answer, note(error.message));
      if (kept.key === key) kept = {};
    },
  );
  kept = { key, part, loading };
  return part;
}

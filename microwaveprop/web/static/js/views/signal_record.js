// The Scorecard's part on signals: the forecasts as they were issued, against what was heard.

import { defined } from "../defined.js";
import { h, table } from "../dom.js";
import { callout, note } from "../panel.js";

/** @import { Child } from "../dom.js" */

/** @type {Record<string, string>} */
const NAMES = {
  margin: "Path margin",
  duct_chance: "Duct chance",
  score: "Score",
  climatology: "Climatology",
  persistence: "Persistence",
};
/** @type {Record<string, string>} */
const UNITS = { margin: " dB", duct_chance: " %", score: "" };
const SILENCES = { true: "Beacon monitors: true silences", inferred: "Reports: inferred silences" };
/** @type {Map<boolean | null, string>} */
const VERDICTS = new Map([
  [true, "good"],
  [false, "warn"],
]);
/** @param {number | null} value @param {number} digits */
const fixed = (value, digits) => value?.toFixed(digits) ?? "–";
/** @param {Child[]} content */
const right = (...content) => h("td", { class: "right" }, content);
/** @param {Api.LeadRecord} lead @param {string} name */
const predictor = (lead, name) => defined(lead.predictors.find((each) => each.name === name));

/**
 * @param {string} title
 * @param {Api.LeadRecord[]} leads
 * @param {string[]} names
 * @param {(predictor: Api.Predictor) => Child} cell
 */
function byLead(title, leads, names, cell) {
  return table(
    [title, ...leads.map((lead) => `>+${lead.lead_h} h`)],
    names.map((name) =>
      h(
        "tr",
        { class: !(name in UNITS) && "muted" },
        h("td", null, NAMES[name]),
        leads.map((lead) => right(cell(predictor(lead, name)))),
      ),
    ),
  );
}

/** @param {Api.Predictor} each */
const auc = (each) => [
  fixed(each.auc, 2),
  each.auc != null &&
    h(
      "div",
      { class: "muted" },
      h("small", null, `${fixed(each.auc_low, 2)}–${fixed(each.auc_high, 2)}`),
    ),
];

/** @param {Api.LeadRecord} lead */
const reliability = (lead) =>
  table(
    [`At +${lead.lead_h} h`, ">Forecast", ">Hours", ">Heard", ">Usually"],
    Object.keys(UNITS).map((name) =>
      predictor(lead, name).reliability.map((bin, n) =>
        h(
          "tr",
          null,
          h("td", null, n ? "" : NAMES[name]),
          right(fixed(bin.forecast, 0), UNITS[name]),
          right(bin.hours),
          right(fixed(bin.heard_pct, 0), " %"),
          right(fixed(bin.usual_pct, 0), " %"),
        ),
      ),
    ),
  );

/** @param {string} title @param {Api.LeadRecord[]} leads */
function group(title, leads) {
  const judged = leads.filter((lead) => lead.verified);
  return [
    h("h3", null, title),
    judged.length > 0 && [
      byLead("AUC", judged, Object.keys(NAMES), auc),
      byLead("Error, dB", judged, ["margin", "climatology", "persistence"], (each) =>
        fixed(each.error_db, 1),
      ),
      h("details", null, h("summary", null, "How often a path was heard"), judged.map(reliability)),
      note(
        `At +${judged[0].lead_h} h: ${judged[0].hours} hours, with ${judged[0].openings} separate openings in ${judged[0].weeks} weeks.`,
      ),
    ],
    leads
      .filter((lead) => !lead.verified)
      .map((lead) =>
        note(
          `+${lead.lead_h} h is not yet verified. Openings still needed: ${lead.openings_needed}; weeks: ${lead.weeks_needed}.`,
        ),
      ),
    leads
      .filter((lead) => lead.earlier_engine)
      .map((lead) =>
        note(
          `At +${lead.lead_h} h, ${lead.earlier_engine} margins are from an earlier path engine, and are not judged.`,
        ),
      ),
    leads
      .filter((lead) => lead.without_margin)
      .map((lead) =>
        note(
          `At +${lead.lead_h} h, ${lead.without_margin} hours have no margin, for want of terrain.`,
        ),
      ),
  ];
}

/** @param {Api.SignalRecord} record */
export function signalRecord(record) {
  const groups = Object.entries(SILENCES).map(([kind, title]) => ({
    title,
    leads: record.leads.filter((lead) => lead.silences === kind),
  }));
  return [
    h("h3", null, "Against signals"),
    callout(
      record.made_up ? "warn" : (VERDICTS.get(record.skilful) ?? ""),
      record.headline,
      !record.leads.length && "It takes a beacon monitor or a feed of reception reports.",
    ),
    groups.filter(({ leads }) => leads.length).map(({ title, leads }) => group(title, leads)),
    record.verified &&
      note(
        "AUC is the chance that a heard hour ranks above a silent one of the same path and week: 0.5 is no skill. ",
        "Under it is its 95 % interval. The error is that of a heard hour's departure from the path's usual level.",
      ),
  ];
}

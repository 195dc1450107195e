// The Scorecard's part on signals: the forecasts as they were issued, against what was heard.

import { h, table } from "../dom.js";
import { callout, note } from "../panel.js";

const NAMES = {
  margin: "Path margin",
  duct_chance: "Duct chance",
  score: "Score",
  climatology: "Climatology",
  persistence: "Persistence",
};
const UNITS = { margin: " dB", duct_chance: " %", score: "" };
const SILENCES = { true: "Beacon monitors: true silences", inferred: "Reports: inferred silences" };
const VERDICTS = new Map([
  [true, "good"],
  [false, "warn"],
]);
const fixed = (value, digits) => value?.toFixed(digits) ?? "–";
const right = (...content) => h("td", { class: "right" }, content);
const predictor = (lead, name) => lead.predictors.find((each) => each.name === name);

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

const auc = (each) => [
  fixed(each.auc, 2),
  each.auc != null &&
    h(
      "div",
      { class: "muted" },
      h("small", null, `${fixed(each.auc_low, 2)}–${fixed(each.auc_high, 2)}`),
    ),
];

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
      .filter((lead) => lead.without_margin)
      .map((lead) =>
        note(
          `At +${lead.lead_h} h, ${lead.without_margin} hours have no margin, for want of terrain.`,
        ),
      ),
  ];
}

export function signalRecord(record) {
  const groups = Object.entries(SILENCES).map(([kind, title]) => [
    title,
    record.leads.filter((lead) => lead.silences === kind),
  ]);
  return [
    h("h3", null, "Against signals"),
    callout(
      record.made_up ? "warn" : (VERDICTS.get(record.skilful) ?? ""),
      record.headline,
      !record.leads.length && "It takes a beacon monitor or a feed of reception reports.",
    ),
    groups.filter(([, leads]) => leads.length).map(([title, leads]) => group(title, leads)),
    record.verified &&
      note(
        "AUC is the chance that a heard hour ranks above a silent one of the same path and week: 0.5 is no skill. ",
        "Under it is its 95 % interval. The error is that of a heard hour's departure from the path's usual level.",
      ),
  ];
}

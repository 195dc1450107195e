// How the forecast has fared against the weather balloons, and against signals.

import { get } from "../api.js";
import { chart, line, points, text } from "../charts.js";
import { defined } from "../defined.js";
import { h, svg, table } from "../dom.js";
import { height } from "../format.js";
import { callout, fillPanel, heading, note } from "../panel.js";
import { roundValues, scale } from "../scales.js";
import { update } from "../state.js";
import { signalRecord } from "./signal_record.js";

/** @import { Child } from "../dom.js" */
/** @import { View } from "../panel.js" */

/** @typedef {[label: string, stroke: string, dash: string | null, left: number]} LineKey */

const close = () => update({ view: "forecast" });
const frame = () =>
  heading("Scorecard", "The forecast against weather balloons and signals", close);
/** @param {number | null | undefined} value @param {(value: number) => string | number} show */
const figure = (value, show) => (value == null ? "–" : show(value));
/** @param {number | null} share */
const percent = (share) => figure(share, (value) => `${Math.round(value * 100)} %`);

/** @type {LineKey[]} */
const KEYS = [
  ["Model", "var(--accent)", null, 44],
  ["Persistence", "var(--warning)", "5 4", 140],
];
const BAND_COLOURS = ["var(--cool)", "var(--violet)", "var(--warning)", "var(--accent)"];
/** @type {Map<boolean | null, string>} */
const VERDICTS = new Map([
  [true, "good"],
  [false, "warn"],
]);
/** @param {number | null | undefined} value */
const decimal = (value) => figure(value, (number) => number.toFixed(2).replace("-", "−"));

/**
 * A line through the points, and its key at the top of the chart.
 * @param {number[][]} path
 * @param {LineKey} key
 * @param {number[]} [radii]
 */
function series(path, [label, stroke, dash, left], radii = []) {
  const style = { fill: "none", stroke, "stroke-width": 2, "stroke-dasharray": dash };
  return [
    svg("polyline", { ...style, points: points(path) }),
    path.map(([cx, cy], n) => svg("circle", { cx, cy, r: radii[n] ?? 3, fill: stroke })),
    svg("polyline", { ...style, points: `${left},8 ${left + 22},8` }),
    text(left + 28, 12, label, "start"),
  ];
}

/**
 * Brier skill by lead, for the model and persistence on the same pairs.
 * @param {Api.ChanceSkill[]} leads
 */
function leadChart(leads) {
  const lines = /** @type {const} */ (["model_beside_persistence", "persistence"]).map((key) =>
    leads.flatMap((row) => {
      const skill = row[key]?.brier_skill;
      return skill == null ? [] : [[defined(row.lead_h), skill]];
    }),
  );
  const lowest = Math.min(0, ...lines.flat().map(([, skill]) => Math.floor(skill * 2) / 2));
  const last = Math.max(defined(leads.at(-1)?.lead_h), 6);
  const x = scale(0, last, 50, 386);
  const y = scale(lowest, 1, 128, 26);
  return chart(
    162,
    "Brier skill by forecast hour, for the model and for persistence",
    roundValues(lowest, 1, 4).map((value) => [
      line(44, y(value), 392, y(value)),
      text(40, y(value) + 4, decimal(value), "end"),
    ]),
    roundValues(0, last, 6).map((lead) => text(x(lead), 143, String(lead))),
    text(392, 159, "hours ahead", "end"),
    lines.map((known, n) =>
      series(
        known.map(([lead, skill]) => [x(lead), y(skill)]),
        KEYS[n],
      ),
    ),
  );
}

/** @param {Api.ChanceSkill[]} bands */
function reliabilityChart(bands) {
  const x = scale(0, 100, 50, 380);
  const y = scale(0, 100, 190, 30);
  /** @param {Api.ReliabilityBin} bin */
  const radius = (bin) => 2 + Math.min(Math.log10(bin.pairs), 3);
  return chart(
    226,
    "The share of soundings with a duct, against the chance that was given",
    [0, 25, 50, 75, 100].map((pct) => [
      line(44, y(pct), 392, y(pct)),
      text(40, y(pct) + 4, `${pct} %`, "end"),
      text(x(pct), 207, `${pct} %`),
    ]),
    svg("line", {
      x1: x(0),
      y1: y(0),
      x2: x(100),
      y2: y(100),
      stroke: "var(--muted)",
      "stroke-dasharray": "3 4",
    }),
    text(392, 223, "chance given", "end"),
    bands.map(({ band, reliability }, n) =>
      series(
        reliability.map((bin) => [x(bin.forecast_pct), y(bin.observed_pct)]),
        [band, BAND_COLOURS[n], null, 44 + 88 * n],
        reliability.map(radius),
      ),
    ),
  );
}

/** @param {Api.ChanceCard} card @param {string} levels */
function chanceSection(card, levels) {
  const bands = card.by_levels.filter((row) => row.levels === levels);
  const { band, persistence } = defined(bands.at(-1));
  const leads = card.by_lead.filter((row) => row.levels === levels && row.band === band);
  /** @param {Api.ChanceSkill} row */
  const cells = (row) => [
    row.model.pairs,
    row.model.ducts,
    ...[row.model, row.model_beside_persistence, row.persistence].map((score) =>
      decimal(score?.brier_skill),
    ),
  ];
  return [
    h("h3", null, `Duct chance on ${levels} levels`),
    table(
      ["Band", ">Pairs", ">Ducts", ">Skill", ">Beside", ">Persistence"],
      bands.map((row) =>
        h(
          "tr",
          { class: !row.enough && "muted" },
          h("td", null, row.band),
          cells(row).map((value) => h("td", { class: "right" }, value)),
        ),
      ),
    ),
    note(
      "Brier skill: 1 is perfect and 0 is climatology. Persistence repeats the last sounding; Beside is the model on those same pairs. ",
      bands.some((row) => !row.enough) && "Grey rows have too few soundings to judge.",
    ),
    h("h3", null, "How often a duct came"),
    reliabilityChart(bands),
    note("A reliable chance follows the dashed line. Larger dots rest on more pairs."),
    persistence?.brier_skill != null &&
      leads.length > 1 && [h("h3", null, `Skill by forecast hour, ${band}`), leadChart(leads)],
  ];
}

/**
 * @param {string} title
 * @param {Api.Comparison[]} rows
 * @param {(row: Api.Comparison) => Child} name
 */
function skillTable(title, rows, name) {
  /** @param {Api.Skill} skill */
  const cells = (skill) => [
    skill.pairs,
    skill.hits,
    skill.misses,
    skill.false_alarms,
    figure(skill.duct_base_mae_m, height),
    figure(skill.gradient_mae_n_km, Math.round),
  ];
  /** @param {Child} label @param {Api.Skill} skill @param {string} kind */
  const row = (label, skill, kind) =>
    h(
      "tr",
      null,
      h("td", { class: kind }, label),
      cells(skill).map((value) => h("td", { class: `right ${kind}` }, value)),
    );
  return table(
    [title, ">Pairs", ">Hits", ">Missed", ">False", ">Height", ">N/km"],
    rows.map((each) => [
      row(name(each), each.model, "tight"),
      each.persistence && row("persistence", each.persistence, "muted"),
    ]),
  );
}

/** @param {Api.Scorecard} card */
function balloonRecord(card) {
  if (!card.overall)
    return [
      callout(
        "",
        card.message,
        "Balloons go up at 00 and 12 UTC, so the first pairs come within a day.",
      ),
    ];
  const { model, persistence, model_beside_persistence: beside } = card.overall;
  const chance = defined(card.duct_chance);
  return [
    h("p", { class: "lead", id: "scorecard-summary" }, h("strong", null, card.summary)),
    callout(
      card.made_up ? "warn" : (VERDICTS.get(chance.skilful) ?? ""),
      "",
      `${chance.headline} From ${chance.pairs} pairs of forecast and whole sounding.`,
    ),
    [...new Set(chance.by_levels.map((row) => row.levels))].map((levels) =>
      chanceSection(chance, levels),
    ),
    h("h3", null, "Ducts that the model's levels show"),
    note(
      `They found ${percent(model.detection_rate)} of the ducts, and ${percent(model.false_alarm_ratio)} of theirs were false alarms. `,
      persistence &&
        beside && [
          `Hits as a share of hits, misses and false alarms: ${percent(beside.critical_success_index)} for the model and `,
          `${percent(persistence.critical_success_index)} for persistence.`,
          (persistence.critical_success_index ?? 0) > (beside.critical_success_index ?? 0) &&
            " Persistence does better here.",
        ],
    ),
    skillTable("Levels", card.by_levels, (row) => row.levels),
    h("h3", null, "By forecast hour"),
    skillTable("Hours", card.by_lead, (row) => `+${row.lead_h}`),
    h("h3", null, "By month"),
    skillTable("Month", card.by_month, (row) => row.month),
    note(
      "Height and N/km are the mean errors in the duct's base and in the steepest gradient. ",
      "A balloon resolves layers far thinner than the model can, and those count as misses.",
    ),
  ];
}

/** @param {AbortSignal} signal */
async function build(signal) {
  const [card, record] = await Promise.all([
    get("verification", {}, signal),
    get("verification/signals", {}, signal),
  ]);
  return [frame(), balloonRecord(card), signalRecord(record)];
}

/** @type {View<null>} */
export default {
  title: "",
  question: () => null,
  pick: (place) => update({ view: "forecast", place }),
  close,
  leave() {},
  draw: () => fillPanel(frame, build),
};

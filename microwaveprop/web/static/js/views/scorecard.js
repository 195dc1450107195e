// How the forecast has fared against the weather balloons.

import { get } from "../api.js";
import { chart, line, points, roundValues, scale, text } from "../charts.js";
import { h, svg, table } from "../dom.js";
import { height } from "../format.js";
import { callout, fillPanel, heading, note } from "../panel.js";
import { update } from "../state.js";

const close = () => update({ view: "forecast" });
const frame = () => heading("Scorecard", "Forecast ducts against weather balloons", close);
const figure = (value, show) => (value == null ? "–" : show(value));
const percent = (share) => figure(share, (value) => `${Math.round(value * 100)} %`);

function skillChart(leads) {
  const x = scale(0, Math.max(leads.at(-1).lead_h, 1), 44, 386);
  const y = scale(0, 1, 128, 26);
  const series = (key, label, stroke, dash, left) => {
    const known = leads.filter((row) => row[key]?.critical_success_index != null);
    const path = known.map((row) => [x(row.lead_h), y(row[key].critical_success_index)]);
    const style = { fill: "none", stroke, "stroke-width": 2, "stroke-dasharray": dash };
    return [
      svg("polyline", { ...style, points: points(path) }),
      path.map(([cx, cy]) => svg("circle", { cx, cy, r: 3, fill: stroke })),
      svg("polyline", { ...style, points: `${left},8 ${left + 22},8` }),
      text(left + 28, 12, label, "start"),
    ];
  };
  return chart(162, "Critical success index by forecast hour, for the model and for persistence",
    [0, 0.5, 1].map((value) => [line(38, y(value), 392, y(value)), text(34, y(value) + 4, percent(value), "end")]),
    roundValues(0, Math.max(leads.at(-1).lead_h, 6), 6).map((lead) => text(x(lead), 143, String(lead))),
    text(392, 159, "hours ahead", "end"),
    series("model_beside_persistence", "Model", "var(--accent)", null, 44),
    series("persistence", "Persistence", "var(--warning)", "5 4", 140));
}

function skillTable(title, rows, name) {
  const cells = (skill) => [
    skill.pairs, skill.hits, skill.misses, skill.false_alarms,
    figure(skill.duct_base_mae_m, height), figure(skill.gradient_mae_n_km, Math.round),
  ];
  const row = (label, skill, kind) =>
    h("tr", null, h("td", { class: kind }, label), cells(skill).map((value) => h("td", { class: `right ${kind}` }, value)));
  return table([title, ">Pairs", ">Hits", ">Missed", ">False", ">Height", ">N/km"],
    rows.map((each) => [row(name(each), each.model, "tight"), each.persistence && row("persistence", each.persistence, "muted")]));
}

async function build(signal) {
  const card = await get("verification", {}, signal);
  if (!card.overall) return [frame(), callout("", card.message, "Balloons go up at 00 and 12 UTC, so the first pairs come within a day.")];
  const { model, persistence, model_beside_persistence: beside } = card.overall;
  return [
    frame(),
    card.made_up && callout("warn", "", "These figures come from made-up demo data."),
    callout("good", `It found ${percent(model.detection_rate)} of the ducts`,
      `${percent(model.false_alarm_ratio)} of its ducts were false alarms, in ${model.pairs} pairs of forecast and sounding.`),
    persistence && [
      h("h3", null, "Against persistence"),
      skillChart(card.by_lead),
      note(`Hits as a share of hits, misses and false alarms: ${percent(beside.critical_success_index)} for the model and `,
        `${percent(persistence.critical_success_index)} for persistence, which repeats the last sounding.`),
    ],
    h("h3", null, "By forecast hour"),
    skillTable("Hours", card.by_lead, (row) => `+${row.lead_h}`),
    h("h3", null, "By month"),
    skillTable("Month", card.by_month, (row) => row.month),
    note("Height and N/km are the mean errors in the duct's base and in the steepest gradient. ",
      "A balloon resolves layers far thinner than the model can, and those count as misses."),
  ];
}

export default {
  title: "Scorecard",
  follows: ["units"],
  pick: (place) => update({ view: "forecast", place }),
  close,
  leave() {},
  draw: () => fillPanel(frame, build),
};

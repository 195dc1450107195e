import { defined } from "./defined.js";
import { $, h, show } from "./dom.js";
import { bandLabel, sentenceCase } from "./format.js";
import { heardLegend } from "./heard.js";
import { catalog, server, state, watch } from "./state.js";

/** @import { Child } from "./dom.js" */

/** @param {[percent: number, text: Child][]} entries */
const marks = (entries, kind = "") =>
  h(
    "div",
    { class: `marks ${kind}` },
    entries.map(([at, text]) => h("span", { style: { left: `${at}%` } }, text)),
  );

/** @param {Api.LayerEntry} layer */
function remarkOn(layer) {
  if (layer.name === "score") return state.ducts && "Dots: a duct can carry the band";
  return layer.nothing && `Grey: ${layer.nothing.toLowerCase()}`;
}

function draw() {
  $("#legend").hidden = !server.status?.hours.length;
  const { layers, tiers } = catalog();
  const layer = defined(layers.find(({ name }) => name === state.layer));
  const isScore = layer.name === "score";
  /** @param {number} value @param {number} n */
  const position = (value, n) => (isScore ? value : (100 * n) / (layer.stops.length - 1));
  const ramp = layer.stops.map(([value, colour], n) => `${colour} ${position(value, n)}%`);
  const values = isScore
    ? [...tiers.map((tier) => tier.lowest), 100]
    : layer.stops.map(([value]) => value);
  /** @type {[number, string][]} */
  const names = tiers.map((tier) => [
    (tier.lowest + tier.highest + 1) / 2,
    sentenceCase(tier.name),
  ]);
  const title = layer.by_band
    ? `${bandLabel(state.band)} ${layer.title.toLowerCase()}`
    : layer.title;
  show(
    $("#legend"),
    h(
      "div",
      { class: "title" },
      h("strong", null, title, layer.unit && `, ${layer.unit}`),
      h("span", { class: "remark" }, remarkOn(layer)),
    ),
    isScore && marks(names, "tiers"),
    h("div", { class: "ramp weather", style: { background: `linear-gradient(90deg, ${ramp})` } }),
    marks(values.map((value, n) => [position(value, n), value])),
    heardLegend(),
  );
}

export const startLegend = () =>
  watch(["status", "band", "layer", "ducts", "heard", "signals", "time", "view"], draw);

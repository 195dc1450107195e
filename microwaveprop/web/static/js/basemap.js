// The map under the weather, which is either the offline one or a tiled one, and the scale bar.

import { defined } from "./defined.js";
import { h } from "./dom.js";
import { miles } from "./format.js";
import { map } from "./map.js";
import { outlineLayers } from "./outlines.js";
import { catalog, state, watch } from "./state.js";
import { townLayer } from "./towns.js";

/** @param {Api.Town[]} towns */
export async function startBaseMap(towns) {
  const layers = [...(await outlineLayers()), townLayer(towns)];
  const offline = L.layerGroup(layers, {
    attribution: "Natural Earth, US Census, GeoNames (CC BY 4.0)",
  });
  watch(["palette"], () => {
    for (const layer of layers) layer.repaint();
  });

  /** @type {L.Layer | undefined} */
  let current;
  watch(["base"], () => {
    const chosen = catalog().base_maps.find(({ name }) => name === state.base);
    current?.remove();
    const attribution = chosen && h("span", null, chosen.credit).outerHTML;
    current = (chosen ? L.tileLayer(chosen.tiles, { attribution }) : offline).addTo(map);
    defined(map.getPane("weather")).style.opacity = chosen ? "0.68" : "";
  });

  /** @type {L.Control.Scale | undefined} */
  let scale;
  watch(["units"], () => {
    scale?.remove();
    scale = L.control
      .scale({ position: "bottomright", metric: !miles(), imperial: miles() })
      .addTo(map);
  });
}

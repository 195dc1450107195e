// What the weather is seen against: the offline map or a tiled one, and the scale bar.

import { h } from "./dom.js";
import { miles } from "./format.js";
import { map } from "./map.js";
import { outlineLayers } from "./outlines.js";
import { server, state, watch } from "./state.js";
import { townLayer } from "./towns.js";

export async function startBaseMap(towns) {
  const layers = [...(await outlineLayers()), townLayer(towns)];
  const offline = L.layerGroup(layers, {
    attribution: "Natural Earth, US Census, GeoNames (CC BY 4.0)",
  });
  watch(["palette"], () => layers.forEach((layer) => layer.repaint()));

  let current;
  watch(["base"], () => {
    const chosen = server.catalog.base_maps.find(({ name }) => name === state.base);
    current?.remove();
    const attribution = chosen && h("span", null, chosen.credit).outerHTML;
    current = (chosen ? L.tileLayer(chosen.tiles, { attribution }) : offline).addTo(map);
    map.getPane("weather").style.opacity = chosen ? 0.68 : "";
  });

  let scale;
  watch(["units"], () => {
    scale?.remove();
    scale = L.control
      .scale({ position: "bottomright", metric: !miles(), imperial: miles() })
      .addTo(map);
  });
}

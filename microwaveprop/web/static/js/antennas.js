// The typical antennas of each band, which a text box offers as it is typed in.

import { h } from "./dom.js";

/** The id that a text box names as its `list`. @param {string | undefined} band */
export const antennaList = (band) => `antennas-${band}`;

/** @param {Api.Catalog} catalog */
export function startAntennas({ bands }) {
  for (const { name: band, antennas } of bands) {
    const options = antennas.map(({ name, gain_dbi }) =>
      h("option", { value: name }, `${gain_dbi.toFixed(0)} dBi`),
    );
    document.body.append(h("datalist", { id: antennaList(band) }, options));
  }
}

// A layer that paints itself on one canvas, so that it is sharp at any zoom and has no seams.

import { defined } from "./defined.js";

/**
 * The canvas that is being painted. Positions are in the map's layer pixels.
 * @typedef {object} Sheet
 * @property {L.Bounds} bounds The canvas's corners.
 * @property {number} zoom
 * @property {number} world The world's width in pixels.
 * @property {L.Point} origin Where the layer's pixel 0, 0 lies in the world's pixels.
 * @property {number[]} shifts How far to move east for each copy of the world that is in view.
 */

/**
 * The members of Leaflet's canvas renderer that its published types leave out.
 * @typedef {object} Renderer
 * @property {L.Map} _map
 * @property {L.Bounds} _bounds
 * @property {number} _zoom
 * @property {HTMLCanvasElement} _container
 * @property {CanvasRenderingContext2D} _ctx
 * @property {() => void} _redraw
 */

/**
 * @param {string} pane
 * @param {(pen: CanvasRenderingContext2D, sheet: Sheet) => void} paint
 */
export function sketch(pane, paint) {
  /** @type {new (options: L.RendererOptions) => L.Layer & {repaint: () => void}} */
  const Sketch = L.Canvas.extend({
    /** @this {Renderer} */
    _draw() {
      const zoom = this._map.getZoom();
      const world = 256 * 2 ** zoom;
      const origin = this._map.getPixelOrigin();
      const bounds = this._bounds;
      const shifts = [];
      const first = Math.floor((bounds.getTopLeft().x + origin.x) / world) * world;
      for (let shift = first; shift < bounds.getBottomRight().x + origin.x; shift += world)
        shifts.push(shift);
      // Leaflet may leave the canvas between pixels, which blurs the names.
      if (zoom === this._zoom) L.DomUtil.setPosition(this._container, bounds.getTopLeft());
      this._ctx.save();
      paint(this._ctx, { bounds, zoom, world, origin, shifts });
      this._ctx.restore();
    },
    /** @this {Renderer} */
    repaint() {
      // Do nothing during a zoom, since Leaflet paints again when the zoom ends.
      if (this._map && this._map.getZoom() === this._zoom) this._redraw();
    },
  });
  return new Sketch({ pane, padding: 0.25 });
}

/**
 * Where a place lies on a Web Mercator world that is one unit wide.
 * @param {number} lat
 * @param {number} lon
 */
export const onUnitWorld = (lat, lon) =>
  L.CRS.EPSG3857.latLngToPoint(L.latLng(lat, lon), 0).divideBy(256);

/**
 * The colour that a CSS variable has on the map now.
 * @param {string} name
 */
export const colour = (name) =>
  getComputedStyle(defined(document.getElementById("map"))).getPropertyValue(name);

/**
 * Draw text with an outline, so that it can be read over any colour of the weather.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} x
 * @param {number} y
 */
export function label(pen, text, x, y) {
  Object.assign(pen, { lineWidth: 3, lineJoin: "round" });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

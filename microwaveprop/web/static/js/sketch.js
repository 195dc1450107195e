// A layer that is painted by hand on one canvas, so that it is sharp at any zoom and has no seams.

/**
 * `paint(pen, sheet)` draws in the map's layer pixels. The sheet has the canvas's `bounds`, the
 * `zoom`, the `world`'s width in pixels, and `shifts`: how far to move for each copy of it in view.
 */
export function sketch(pane, paint) {
  const Sketch = L.Canvas.extend({
    _draw() {
      const zoom = this._map.getZoom();
      const world = 256 * 2 ** zoom;
      const origin = this._map.getPixelOrigin();
      const bounds = this._bounds;
      const shifts = [];
      const first = Math.floor((bounds.min.x + origin.x) / world) * world;
      for (let shift = first; shift < bounds.max.x + origin.x; shift += world) shifts.push(shift);
      // Leaflet may leave the canvas between pixels, which blurs the names.
      if (zoom === this._zoom) L.DomUtil.setPosition(this._container, bounds.min);
      this._ctx.save();
      paint(this._ctx, { bounds, zoom, world, origin, shifts });
      this._ctx.restore();
    },
    repaint() {
      // A zoom that is under way ends with a paint of its own.
      if (this._map && this._map.getZoom() === this._zoom) this._redraw();
    },
  });
  return new Sketch({ pane, padding: 0.25 });
}

/** Where a place lies on a Web Mercator world that is one unit wide. */
export const onUnitWorld = (lat, lon) =>
  L.CRS.EPSG3857.latLngToPoint(L.latLng(lat, lon), 0).divideBy(256);

/** The colour that a CSS variable has on the map now. */
export const colour = (name) =>
  getComputedStyle(document.getElementById("map")).getPropertyValue(name);

/** Text with a rim, which reads on any weather. */
export function label(pen, text, x, y) {
  Object.assign(pen, { lineWidth: 3, lineJoin: "round" });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

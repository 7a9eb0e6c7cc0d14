// The colours of page.css for canvases, and the colour map.

/** Nine points of the inferno map by Smith and van der Walt (CC0). Its lightness rises steadily, so it needs no colour vision. */
const INFERNO = [
  [0, 0, 4], [31, 12, 72], [85, 15, 109], [136, 34, 106], [186, 54, 85], [227, 89, 51], [249, 140, 10], [249, 201, 50],
  [252, 255, 164],
];

/** @param {string} name */
function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/**
 * Red, green and blue at a share of the way up the map.
 * @param {number} share
 */
function heat(share) {
  const place = clamp(share, 0, 1) * (INFERNO.length - 1), below = Math.min(Math.floor(place), INFERNO.length - 2);
  return INFERNO[below].map((part, at) => Math.round(valueAt([part, INFERNO[below + 1][at]], place - below)));
}

/**
 * The stripes of a fault, which no level or state looks like.
 * @param {CanvasRenderingContext2D} pen
 */
function faultPattern(pen) {
  const tile = make('canvas', { width: 6, height: 6 });
  const tilePen = /** @type {CanvasRenderingContext2D} */ (tile.getContext('2d'));
  tilePen.fillStyle = '#555';
  tilePen.fillRect(0, 0, 6, 6);
  tilePen.fillStyle = colour('fault');
  for (let at = 0; at < 12; at++) tilePen.fillRect(at % 6, (11 - at % 6 + Math.floor(at / 6)) % 6, 1, 1);
  return /** @type {CanvasPattern} */ (pen.createPattern(tile, 'repeat'));
}

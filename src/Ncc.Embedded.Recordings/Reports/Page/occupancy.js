// The state over time, for the whole band and for each channel.

const LANES_AT_FIRST = 24;

/**
 * A bar whose thickness is the occupied share. A moment of occupancy or of fault is drawn thick enough to see.
 * @param {Surface} surface Time runs along its width.
 * @param {View} view @param {number} lane
 */
function drawLane({ pen, width, height }, { timeline, time }, lane) {
  const idle = colour('idle'), occupied = colour('occupied'), stripes = faultPattern(pen);
  for (let x = 0; x < width; x++) {
    const { fault, busy } = timeline.usage(timeline.rowsIn(valueAt(time, x / width), valueAt(time, (x + 1) / width)), lane);
    /** @param {number} share */
    const thickness = share => share > 0 ? Math.max(height / 5, Math.round(height * share)) : 0;
    pen.fillStyle = idle;
    pen.fillRect(x, 0, 1, busy >= 0 ? height : 0);
    pen.fillStyle = occupied;
    pen.fillRect(x, height, 1, -thickness(busy));
    pen.fillStyle = stripes;
    pen.fillRect(x, 0, 1, thickness(fault && Math.max(fault, 0.5)));
  }
}

/**
 * The whole band's lane, stood beside the waterfall.
 * @param {View} view
 */
function drawStateStrip(view) {
  const { pen, width, height } = surfaceOf(byId('state-strip'));
  pen.transform(0, 1, -1, 0, width, 0);
  drawLane({ pen, width: height, height: width }, view, OCCUPIED);
}

/** @param {View} view @param {boolean} showsAll */
function showLanes(view, showsAll) {
  const { channels, data, units } = view.report;
  const shown = showsAll ? channels : channels.slice(0, LANES_AT_FIRST);
  const rows = [
    [view.report.bandName, percent(data.occupied / (data.occupied + data.idle)), ''],
    ...shown.map(channel => [channel.name, percent(channel.occupancy), `${count(channel.activations)}×`]),
  ];
  const canvases = rows.map(() => make('canvas', {})), axis = make('canvas', {});
  byId('lanes').replaceChildren(
    ...rows.flatMap(([name, share, times], at) => [
      make('span', { className: 'name', title: name }, name),
      canvases[at],
      make('span', { className: 'share' }, share),
      make('span', { className: 'count', title: 'The times that it became occupied' }, times),
    ]),
    make('span', {}), axis);
  canvases.map(surfaceOf).forEach((surface, at) => drawLane(surface, view, laneOf(at)));
  const below = surfaceOf(axis);
  drawAxisBelow(below, view.time, units.timeTicks(view.time, Math.max(2, below.width / 70)));
  Object.assign(byId('more-lanes'), { hidden: shown.length === channels.length, textContent: `Show all ${channels.length}` });
}

// The words at the top of the page, and the settings at its foot.

/** @param {Report} report */
function showSummary(report) {
  const { data, units, whole, antennas } = report, warnings = adviceFor(report).length;
  const title = data.isRecording ? data.source.slice(data.source.lastIndexOf('/') + 1) : data.node;
  document.title = `${title} · ncc-node`;
  byId('title').textContent = title;
  byId('subtitle').textContent = [
    data.isRecording ? '' : data.source,
    units.hasRate ? `${units.width(1)} ${units.center ? `around ${centerOf(units)}` : 'wide'}` : '',
    antennas.length === 1 ? 'one antenna' : `${antennas.length} antennas`,
    units.epoch === null ? '' : `from ${units.date(whole.time[0])} ${units.time(whole.time[0], 1)} UTC`,
  ].filter(Boolean).join(' · ');
  showTerms('figures', [
    ['Length', whole.rows.length > 0 ? units.duration(lengthOf(whole.time)) : '–'],
    ['Occupied', percent(data.occupied / (data.occupied + data.idle))],
    ['Transmissions', count(data.transmissionCount)],
    ['Warnings', count(warnings)],
  ]);
  const spurs = report.spurs.map(spur => `${units.frequency(spur.cycles)} (${decibels(spur.overNoiseDb)})`);
  showTerms('settings', [
    ...Object.entries(data.settings),
    ['Resolution', `${units.width(data.binsPerColumn / data.bins)} by ${units.duration(data.windowFrames)}`],
    ['Written', `${new Date(data.writtenMs).toISOString().slice(0, 19).replace('T', ' ')} UTC`],
    ['Learned spurs', spurs.join(', ') || 'none'],
  ]);
}

/** @param {Units} units */
function centerOf({ center }) {
  const [scale, unit] = hertzUnit(center);
  return `${Number((center / scale).toFixed(6))} ${unit}`;
}

/**
 * A page that has stopped changing never goes on saying idle.
 * @param {Report} report @param {number | null} staleMs Its age, if stale.
 */
function showState({ data, isRunning }, staleMs) {
  const isStale = isRunning && staleMs !== null, isFault = data.state === 'fault', badge = byId('state');
  const text = !isRunning ? 'Stopped' : isStale ? 'Stale' : `Live: ${isFault ? `fault, ${data.fault}` : data.state}`;
  badge.hidden = data.isRecording && !isRunning;
  badge.dataset.state = isStale ? 'stale' : data.state;
  if (badge.textContent !== text) badge.textContent = text;
  document.body.classList.toggle('stale', isStale);
  byId('stale').hidden = !isStale;
  byId('stale').textContent = isStale
    ? `This page is stale: no news from the node for ${spanOfTime(Math.max(1, Math.round(staleMs / 1000)))}. `
      + 'It does not tell whether the band is free now.'
    : '';
}

// Starts the page, and draws it again when the view or the report changes.

function main() {
  if (location.hash === FEED && parent !== window) {
    // Files have no origin to name. The data is no more than the parent's own file holds.
    if (location.protocol === 'file:') parent.postMessage(dataOf(document), '*');
    return;
  }

  let frame = 0, settling = 0, showsAllLanes = false;
  const view = new View(new Report(dataOf(document)), redraw), table = new TransmissionTable(view);

  function drawScope() {
    const { report } = view, { spectrum } = report, range = colourRange(view);
    showToolbar(view, range);
    drawSpectrum(['level-axis', 'spectrum', 'frequency-axis'].map(byId), view, spectrum, levelRange(report, [spectrum]));
    drawWaterfall(view, range);
    drawStateStrip(view);
    showSelection(view);
  }

  function drawRest() {
    showLanes(view, showsAllLanes);
    showAntennas(view);
  }

  // What is under the waterfall waits until a gesture rests, so that the waterfall keeps up with it.
  function redraw() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(drawScope);
    clearTimeout(settling);
    settling = setTimeout(drawRest, 120);
  }

  function showWords() {
    showSummary(view.report);
    showAdvice(view.report);
    showHours(view.report);
    table.show();
  }

  listenForGestures(view);
  listenForReadout(view);
  listenToToolbar(view);
  byId('hours-lane').onchange = () => showHours(view.report);
  byId('more-lanes').onclick = () => {
    showsAllLanes = true;
    drawRest();
  };
  showWords();
  drawRest();
  drawScope();
  new ResizeObserver(redraw).observe(byId('scope'));
  followNode(view, report => {
    view.follow(report);
    showWords();
  });
}

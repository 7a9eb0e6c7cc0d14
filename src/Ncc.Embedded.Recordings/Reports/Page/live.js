// Follows a page that a node keeps rewriting, and notices when it stops.

const FEED = '#feed';

/** @param {Document} page @returns {ReportData} */
function dataOf(page) {
  return JSON.parse(page.getElementById('data')?.textContent ?? '');
}

/** @param {(data: ReportData) => void} take @param {number} timeoutMs */
async function fetchNewest(take, timeoutMs) {
  const request = new AbortController();
  setTimeout(() => request.abort(), timeoutMs);
  const response = await fetch(location.href, { cache: 'no-store', signal: request.signal });
  take(dataOf(new DOMParser().parseFromString(await response.text(), 'text/html')));
}

/**
 * A page may not fetch a file, so a hidden frame opens it and posts its data.
 * @param {(data: ReportData) => void} take @param {number} timeoutMs
 */
async function openNewest(take, timeoutMs) {
  const frame = make('iframe', { hidden: true, src: `${location.href.split(/[?#]/)[0]}?${Date.now()}${FEED}` });
  document.body.append(frame);
  await new Promise(resolve => {
    setTimeout(resolve, timeoutMs);
    onmessage = event => event.source === frame.contentWindow && resolve(take(event.data));
  }).finally(() => frame.remove());
}

/** @param {View} view @param {(report: Report) => void} update */
function followNode(view, update) {
  // Only a first page is judged by the node's clock, which may be wrong. One from the future is not trusted either.
  let heardMs = Date.now() - Math.abs(Date.now() - view.report.data.writtenMs);
  const limitMs = () => 3 * view.report.data.periodMs + 3000;
  const judge = () => showState(view.report, Date.now() - heardMs > limitMs() ? Date.now() - heardMs : null);

  /** @param {ReportData} data */
  const take = data => {
    const ageMs = Date.now() - data.writtenMs, stepMs = data.writtenMs - view.report.data.writtenMs;
    if (stepMs === 0) return;
    // After a pause in asking, a page may be new to this browser and yet be old. The next one shows that the node lives.
    heardMs = Date.now() - (Date.now() - answeredMs > limitMs() ? Math.abs(ageMs) : 0);
    update(new Report(data));
  };
  let answeredMs = Date.now();
  const poll = async () => {
    /** @param {ReportData} data */
    const answer = data => {
      take(data);
      answeredMs = Date.now();
      judge();
    };
    if (!document.hidden) await (location.protocol === 'file:' ? openNewest : fetchNewest)(answer, limitMs()).catch(judge);
    setTimeout(poll, view.report.data.periodMs);
  };

  judge();
  if (view.report.data.isRewritten && (view.report.isRunning || !view.report.data.isRecording)) {
    setInterval(judge, 1000);
    document.addEventListener('visibilitychange', judge);
    setTimeout(poll, view.report.data.periodMs);
  }
}

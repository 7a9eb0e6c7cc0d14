// The sortable table of transmissions, and the line about the one that is selected.

const ROWS_AT_ONCE = 200;

class TransmissionTable {
  /** @param {View} view */
  constructor(view) {
    this.view = view;
    this.sortedBy = 0;
    this.direction = view.report.isRunning ? -1 : 1;
    this.limit = ROWS_AT_ONCE;
    byId('more-transmissions').onclick = () => {
      this.limit *= 2;
      this.show();
    };
  }

  /** @returns {[title: string, key: (each: Transmission) => number | string, text: (each: Transmission) => string][]} */
  get columns() {
    const { units, whole, channels } = this.view.report, spansDays = units.date(whole.time[0]) !== units.date(whole.time[1]);
    /** @type {TransmissionTable['columns']} */
    const columns = [
      ['Start', each => each.time[0], each => `${spansDays ? units.date(each.time[0]) : ''} ${units.time(each.time[0])}`.trim()],
      ['Length', each => lengthOf(each.time), each => `${each.isOngoing ? '≥ ' : ''}${units.duration(lengthOf(each.time))}`],
      ['Frequency', each => valueAt(each.band, 0.5), each => units.frequency(valueAt(each.band, 0.5))],
      ['Width', each => lengthOf(each.band), each => units.width(lengthOf(each.band))],
      ['SNR', each => each.snrDb || 0, each => decibels(each.snrDb)],
      ['Channel', each => each.channel, each => each.channel],
    ];
    return channels.length > 0 ? columns : columns.slice(0, -1);
  }

  show() {
    const { transmissions, data } = this.view.report, { columns } = this, table = byId('transmissions');
    const key = columns[this.sortedBy]?.[1] ?? columns[0][1], { compare } = new Intl.Collator('en', { numeric: true });
    const sorted = [...transmissions].sort((a, b) => {
      const first = key(a), second = key(b);
      return this.direction * (typeof first === 'string' ? compare(first, String(second)) : first - Number(second));
    });
    const hadFocus = table.children[0].contains(document.activeElement);
    table.children[0].replaceChildren(make('tr', {}, ...columns.map(([title], at) => this.heading(title, at))));
    table.children[1].replaceChildren(...sorted.slice(0, this.limit).map(each => this.row(each, columns)));
    if (hadFocus) table.querySelectorAll('button')[this.sortedBy].focus({ preventScroll: true });
    table.hidden = sorted.length === 0;
    byId('more-transmissions').hidden = sorted.length <= this.limit;
    byId('transmissions-caption').textContent = sorted.length === 0 ? 'None has been listed.'
      : (sorted.length < data.transmissionCount
        ? `The newest and the strongest ${count(sorted.length)} of ${count(data.transmissionCount)}. ` : '')
        + 'Choose a heading to sort, and a row to see it in the waterfall.';
  }

  /** @param {string} title @param {number} column */
  heading(title, column) {
    const sort = () => {
      this.direction = column === this.sortedBy ? -this.direction : 1;
      this.sortedBy = column;
      this.show();
    };
    const heading = make('th', {}, make('button', { onclick: sort }, title));
    if (column === this.sortedBy) heading.setAttribute('aria-sort', this.direction > 0 ? 'ascending' : 'descending');
    return heading;
  }

  /** @param {Transmission} transmission @param {TransmissionTable['columns']} columns */
  row(transmission, columns) {
    const [start, ...rest] = columns.map(([, , text]) => text(transmission));
    /** @param {Event} event */
    const reveal = event => {
      event.preventDefault();
      this.view.reveal(transmission);
      this.show();
      byId('waterfall').focus({ preventScroll: true });
      byId('waterfall').scrollIntoView({ block: 'center' });
    };
    return make('tr', { className: transmission.id === this.view.selectedId ? 'selected' : '', onclick: reveal },
      make('td', {}, make('a', { href: '#waterfall' }, start)), ...rest.map(text => make('td', {}, text)));
  }
}

/** @param {Transmission} transmission @param {Units} units */
function describeTransmission({ band, time, snrDb }, units) {
  return `${units.frequency(valueAt(band, 0.5))}, ${units.width(lengthOf(band))} wide, `
    + `for ${units.duration(lengthOf(time))}, SNR ${decibels(snrDb)}`;
}

/**
 * Says what is selected, and gives the option that would make it a channel.
 * @param {View} view
 */
function showSelection({ selected, report: { units } }) {
  const line = byId('selection');
  line.hidden = !selected;
  // Writing it anew would undo the reader's selection of the text.
  if (!selected || line.dataset.id === selected.id) return;
  const frequency = units.frequency(valueAt(selected.band, 0.5)), width = units.width(1.25 * lengthOf(selected.band));
  const signed = units.center === 0 && !/^[+−]/.test(frequency) ? `+${frequency}` : frequency;
  const option = `--channel ${`${signed}:${width}`.replace(/ |Hz/g, '').replace('−', '-')}`;
  line.dataset.id = selected.id;
  line.replaceChildren(
    `Selected: ${describeTransmission(selected, units)}. `,
    ...units.hasRate && !selected.channel && lengthOf(selected.band) < 0.7 ? ['To watch it: ', make('code', {}, option)] : []);
}

// Finds and makes elements. Text only ever enters the page as text nodes, so no name or metadata can become markup.

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {(Node | string)[]} children
 */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} id @param {string[][]} terms Pairs of a name and a value. */
function showTerms(id, terms) {
  byId(id).replaceChildren(...terms.map(([name, value]) => make('div', {}, make('dt', {}, name), make('dd', {}, value))));
}

/**
 * Clears a canvas, and gives it a pixel for each of the screen's.
 * @param {HTMLElement} element @returns {Surface}
 */
function surfaceOf(element) {
  const canvas = /** @type {HTMLCanvasElement} */ (element);
  const width = Math.max(1, canvas.clientWidth), height = Math.max(1, canvas.clientHeight);
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  pen.scale(canvas.width / width, canvas.height / height);
  pen.font = `${innerWidth > 640 ? 11 : 10}px system-ui, sans-serif`;
  pen.textBaseline = 'middle';
  return { pen, width, height };
}

// Draws a figure as SVG. A vertex that can be selected is a group of the class `vertex`, with its index as `data-index`.
/* global shape, layOut, FONT, LINK_COLOUR, MARGIN, BETWEEN_SISTERS */
/* exported draw, saveSvg */

const BETWEEN_LANES = 9;

/**
 * A link runs down its own strip, along a lane below the labels, and up the gap beside its target. Returns the last lane.
 * @param {Element} svg @param {Box[]} boxes
 */
function drawLinks(svg, boxes) {
  /** @type {Map<number, Box>} */
  const lanes = new Map();
  for (const link of boxes) {
    const target = link.target;
    if (!target) continue;
    const gap = target.start + target.strip + BETWEEN_SISTERS / 2;
    const passed = boxes.filter(own => own.x + own.width / 2 >= gap && own.x - own.width / 2 <= link.x);
    let lane = passed.reduce((y, own) => Math.max(y, own.top + own.height), target.top + target.height) + BETWEEN_LANES;
    lane = Math.ceil(lane / BETWEEN_LANES) * BETWEEN_LANES;
    while ((lanes.get(lane) ?? target) !== target) lane += BETWEEN_LANES;
    lanes.set(lane, target);
    const [x, y] = [target.x + target.width / 2 + 1, target.top + 9];
    const d = `M${link.x} ${link.top + link.height}V${lane}H${gap}V${y}H${x}`;
    shape(svg, 'path', { class: 'link', d, fill: 'none', stroke: LINK_COLOUR, 'stroke-linejoin': 'round' });
    shape(svg, 'path', { d: `M${x} ${y}l5 -3v6z`, fill: LINK_COLOUR });
  }
  return Math.max(0, ...lanes.keys());
}

/** @param {Box} mother @param {Box} child */
function branch(mother, child) {
  const from = `M${mother.x} ${mother.top + mother.height + 1}`;
  if (child.isRoof) return `${from}L${child.x - child.width / 2} ${child.top}h${child.width}z`;
  return `${from}L${child.x} ${child.branchEnd}V${child.top}`;
}

/** @param {Element} svg @param {Box} own @param {DrawOptions} options */
function drawLabel(svg, own, options) {
  const { vertex, index } = own, isSelectable = index !== undefined && (vertex.kind === 'category' || options.selectsLeaves);
  const attributes = { class: vertex.differs ? 'vertex differs' : 'vertex', tabindex: 0, role: 'button', 'data-index': index ?? '' };
  const group = shape(svg, 'g', isSelectable ? attributes : {});
  if (isSelectable || vertex.differs) {
    const frame = { x: own.x - own.width / 2 - 4, y: own.top - 1, width: own.width + 8, height: own.height + 2, rx: 4 };
    shape(group, 'rect', { ...frame, fill: vertex.differs ? '#fff3cf' : 'none', 'pointer-events': 'all' });
  }
  own.draw(group, own.x, own.top);
  if (options.folded && own.children.length) {
    const handle = shape(group, 'g', { class: 'handle', stroke: '#14508c', transform: `translate(${own.x} ${own.top + own.height + 7})` });
    shape(handle, 'circle', { r: 6.5, fill: 'white' });
    shape(handle, 'path', { d: own.children[0].isRoof ? 'M-3 0h6M0 -3v6' : 'M-3 0h6' });
  }
}

/** @param {Figure} figure @param {DrawOptions} options */
function draw(figure, options) {
  const boxes = layOut(figure, options), svg = shape(null, 'svg', { 'font-family': FONT, 'text-anchor': 'middle' });
  // The overview shows this group once more.
  const whole = shape(svg, 'g');
  const branches = boxes.flatMap(own => own.children.map(child => branch(own, child)));
  shape(whole, 'path', { class: 'branches', d: branches.join(''), fill: 'none', stroke: '#333' });
  const bottom = boxes.reduce((y, own) => Math.max(y, own.top + own.height), drawLinks(whole, boxes));
  for (const own of boxes) drawLabel(whole, own, options);
  svg.setAttribute('viewBox', `0 0 ${Math.ceil(boxes[0].strip + 2 * MARGIN)} ${Math.ceil(bottom + MARGIN)}`);
  return svg;
}

/** Hands a picture to the browser as a file. @param {SVGSVGElement} svg */
function saveSvg(svg) {
  const copy = /** @type {SVGSVGElement} */ (svg.cloneNode(true)), { width, height } = svg.viewBox.baseVal;
  copy.querySelectorAll('.handle, .vertex:not(.differs) > rect').forEach(part => part.remove());
  copy.setAttribute('width', String(width));
  copy.setAttribute('height', String(height));
  const href = 'data:image/svg+xml;charset=utf-8,' + encodeURIComponent(new XMLSerializer().serializeToString(copy));
  Object.assign(document.createElement('a'), { href, download: 'tree.svg' }).click();
}

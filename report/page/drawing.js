// Boxes and arrows, in columns. A box has `lines`, a `column` and a `look`. An arrow is [from, to, label].

const CHARACTER = 7.6, LINE = 17, GAP = 52, PADDING = 6;

function svgChild(parent, tag, attributes, text = "") {
  const child = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  child.textContent = text;
  return child;
}

function placeBoxes(boxes) {
  let x = 10, height = 0;
  for (const column of [...new Set(boxes.map(box => box.column))].sort((a, b) => a - b)) {
    let y = 26, widest = 0;
    for (const box of boxes.filter(other => other.column === column)) {
      const width = Math.max(...box.lines.map(line => line.length)) * CHARACTER + 2 * PADDING;
      Object.assign(box, { x, y, width, height: box.lines.length * LINE + PADDING });
      y += box.height + 20;
      widest = Math.max(widest, width);
    }
    x += widest + GAP;
    height = Math.max(height, y);
  }
  return { width: x, height };
}

// An arrow that does not go to the right bends over the top of its boxes.
function curve(from, to) {
  if (to.x > from.x) {
    const [x0, y0, x1, y1] = [from.x + from.width, from.y + from.height / 2, to.x, to.y + to.height / 2];
    return [`M${x0},${y0} C${x0 + GAP / 2},${y0} ${x1 - GAP / 2},${y1} ${x1},${y1}`, x1 - GAP + 6, y1 - 5];
  }
  const [x0, x1] = [from.x + from.width * 0.7, to.x + to.width * 0.3];
  return [`M${x0},${from.y} C${x0},${from.y - 22} ${x1},${to.y - 22} ${x1},${to.y}`, x0 + 4, from.y - 8];
}

function draw(parent, boxes, arrows) {
  parent.replaceChildren();
  const svg = svgChild(parent, "svg", placeBoxes(boxes));
  const head = { id: "head", markerWidth: 8, markerHeight: 8, refX: 8, refY: 4, orient: "auto" };
  svgChild(svgChild(svg, "marker", head), "path", { d: "M0,0 L8,4 L0,8 z" });
  for (const [from, to, label] of arrows) {
    const [d, x, y] = curve(from, to), group = svgChild(svg, "g", { class: to.look.includes("later") ? "later" : "" });
    svgChild(group, "path", { d, "marker-end": "url(#head)" });
    svgChild(group, "text", { x, y }, label);
  }
  for (const { x, y, width, height, lines, look } of boxes) {
    const group = svgChild(svg, "g", { class: look });
    svgChild(group, "rect", { x, y, width, height, rx: 5 });
    lines.forEach((line, row) => svgChild(group, "text", { x: x + PADDING, y: y + (row + 1) * LINE - 1 }, line));
  }
}

function drawTerms(parent, terms, current) {
  const column = term => term.column ??= 1 + Math.max(-1, ...term.sources.map(index => column(terms[index])));
  const age = step => step === current ? "now" : step > current ? "later" : "";
  const look = ({ step, tested }) => `${age(step)} ${tested ? "bad" : ""}`;
  const boxes = terms.map(term => ({ lines: [term.label], column: column(term), look: look(term) }));
  draw(parent, boxes, terms.flatMap((term, index) => term.sources.map(source => [boxes[source], boxes[index], ""])));
}

function drawHeap(parent, heap, before) {
  const cells = new Map(), arrows = [], boxes = [];
  const isCell = name => Object.hasOwn(heap.cells, name) || heap.freed.includes(name);
  const pointers = name => Object.entries(heap.cells[name] ?? {}).filter(([, value]) => isCell(value));
  function place(name, column) {
    if (cells.has(name)) return;
    const data = Object.entries(heap.cells[name] ?? {}).filter(([, value]) => !isCell(value));
    const isFreed = heap.freed.includes(name);
    const changed = before && JSON.stringify(before.cells[name]) !== JSON.stringify(heap.cells[name]);
    const lines = [isFreed ? `${name} (freed)` : name, ...data.map(pair => pair.join(" = "))];
    cells.set(name, { lines, column, look: `${isFreed ? "bad" : ""} ${changed ? "now" : ""}` });
    for (const [, target] of pointers(name)) place(target, column + 1);
  }
  const names = [...Object.keys(heap.cells), ...heap.freed];
  const targets = new Set(names.flatMap(name => pointers(name).map(([, target]) => target)));
  for (const name of [...names.filter(other => !targets.has(other)), ...names]) place(name, 1);
  for (const [name, box] of cells) arrows.push(...pointers(name).map(([field, to]) => [box, cells.get(to), field]));
  for (const value of new Set(Object.values(heap.variables))) {
    const holders = Object.keys(heap.variables).filter(name => heap.variables[name] === value).join(", ");
    const cell = cells.get(value);
    const label = cell ? holders : `${holders} = ${value}`;
    boxes.push({ lines: [label], column: cell ? cell.column - 1 : 0, look: "variable" });
    if (cell) arrows.push([boxes.at(-1), cell, ""]);
  }
  draw(parent, [...cells.values(), ...boxes], arrows);
}


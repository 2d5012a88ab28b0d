// Choosing a check, and stepping through its witness.

const byId = id => document.getElementById(id);
const checks = JSON.parse(byId("check-data").textContent);
let check, current;

function add(parent, tag, text, className = "") {
  return Object.assign(parent.appendChild(document.createElement(tag)), { textContent: text, className });
}

// Scrolls the list alone, so that the page stays where it is.
function mark(list, item) {
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  item?.setAttribute("aria-current", "true");
  if (item && (item.offsetTop < list.scrollTop || item.offsetTop > list.scrollTop + list.clientHeight - 30)) {
    list.scrollTop = item.offsetTop - list.clientHeight / 2;
  }
}

const isShown = step => step.relevant || byId("all").checked;

function listSteps() {
  const list = byId("steps");
  list.replaceChildren();
  let folded = 0;
  check.steps.forEach((step, index) => {
    folded = isShown(step) ? 0 : folded + 1;
    if (folded) {
      const item = folded === 1 ? add(list, "li", "", "fold") : list.lastChild;
      item.textContent = `… ${folded} step${folded > 1 ? "s" : ""} that the failure does not depend on`;
      item.onclick = () => showAll(true, index);
      return;
    }
    const item = add(list, "li", "  ".repeat(Math.min(step.depth, 20)) + step.text, step.relevant ? "" : "irrelevant");
    Object.assign(item, { value: step.line, id: `step-${index}`, onclick: () => show(index) });
    add(item, "span", "   " + Object.entries(step.values).map(pair => pair.join(" = ")).join(", "), "values");
    if (check.parts?.includes(index)) add(item, "span", "  ← they part here", "parts");
  });
}

// The variables of each open call, as far as the steps so far have shown them.
function framesAfter(index) {
  const frames = [new Map(Object.entries(check.start ?? {}).filter(([name, value]) => name !== value))];
  for (const step of check.steps.slice(0, index + 1)) {
    if (step.kind === "call") frames.push(new Map());
    if (step.kind === "return") frames.pop();
    for (const [name, value] of Object.entries(step.values)) frames.at(-1).set(name, value);
  }
  return frames;
}

function showVariables() {
  const now = framesAfter(current).at(-1), depth = framesAfter(current).length - 1;
  const earlier = framesAfter(current - 1)[depth] ?? new Map();
  byId("variables").replaceChildren();
  const body = add(byId("variables"), "tbody", "");
  for (const name of [...now.keys()].sort()) {
    const hasChanged = earlier.get(name) !== now.get(name), row = add(body, "tr", "", hasChanged ? "changed" : "");
    add(row, "th", name);
    const cell = add(row, "td", now.get(name));
    if (hasChanged && earlier.has(name)) add(cell, "del", earlier.get(name));
  }
  byId("variables-part").hidden = !check.model;
}

function showState(step) {
  byId("state").replaceChildren();
  for (const [name, text] of step.state.length ? step.state : [["", "not shown: the execution is too long"]]) {
    const row = add(byId("state"), "tr", "");
    add(row, "th", name);
    add(row, "td", text);
  }
  byId("remarks").textContent = step.remarks.join("; ");
}

function showPicture(step) {
  byId("picture-part").hidden = !step.heap && !check.terms?.length;
  byId("picture-title").textContent = step.heap ? "Heap after this step" : "The terms that the check tests";
  if (step.heap) drawHeap(byId("picture"), step.heap, check.steps[current - 1]?.heap);
  else if (check.terms?.length) drawTerms(byId("picture"), check.terms, current);
}

function neighbour(from, direction) {
  let index = from + direction;
  while (check.steps[index] && !isShown(check.steps[index])) index += direction;
  return check.steps[index] ? index : undefined;
}

function show(index) {
  if (index === undefined || !check?.steps.length) return;
  current = index;
  const step = check.steps[current];
  mark(byId("source"), byId("source").children[step.line - 1]);
  mark(byId("steps"), byId(`step-${current}`));
  byId("position").textContent = `Step ${current + 1} of ${check.steps.length}, line ${step.line}`;
  byId("previous").disabled = neighbour(current, -1) === undefined;
  byId("next").disabled = neighbour(current, 1) === undefined;
  showVariables();
  showState(step);
  showPicture(step);
}

function showAll(all, index = current) {
  byId("all").checked = all;
  listSteps();
  if (check.steps.length) show(isShown(check.steps[index]) ? index : neighbour(index, 1));
}

function choose(index) {
  if (!checks[index]) return;
  check = checks[index];
  mark(byId("checks"), byId("checks").children[index]);
  byId("why").textContent = check.why;
  byId("witness").hidden = byId("picture-part").hidden = !check.steps.length;
  byId("model").textContent = check.model ?? "";
  byId("model-part").hidden = !check.model;
  const lines = byId("source"), line = lines.children[(check.steps.at(-1)?.line ?? check.line) - 1];
  lines.querySelector(".fails")?.classList.remove("fails");
  line?.classList.toggle("fails", check.verdict === "unsafe");
  mark(lines, line);
  showAll(byId("all").checked, check.steps.length - 1);
}

const keys = {
  ArrowLeft: () => show(neighbour(current, -1)),
  ArrowRight: () => show(neighbour(current, 1)),
  Home: () => show(neighbour(-1, 1)),
  End: () => show(check.steps.length - 1),
  a: () => showAll(!byId("all").checked),
  "[": () => choose(checks.indexOf(check) - 1),
  "]": () => choose(checks.indexOf(check) + 1),
};

checks.forEach(({ line, text, verdict }, index) => {
  const button = add(byId("checks"), "button", line ? `${line}: ${text}` : text, verdict);
  Object.assign(button, { title: verdict, onclick: () => choose(index) });
});
byId("previous").onclick = keys.ArrowLeft;
byId("next").onclick = keys.ArrowRight;
byId("all").onchange = () => showAll(byId("all").checked);
document.onkeydown = event => {
  const action = keys[event.key === "A" ? "a" : event.key];
  if (action && check && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    action();
  }
};
byId("witness").hidden = byId("picture-part").hidden = true;
choose(0);

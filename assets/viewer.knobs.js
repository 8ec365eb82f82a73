// The ESR's α, β and λ sliders, over the rule that they make. Python works out every number.

import { CONFIG, element, lens, loadPlotly, plotFrame, themed } from "./plot.js";

// A move that Python has not answered by then no longer holds up the next.
const PATIENCE_MS = 3000;
const mounted = new WeakMap();

export default async function ({ data, parentElement, setStateValue }) {
  const Plotly = await loadPlotly();
  if (!mounted.has(parentElement)) mounted.set(parentElement, knobs(Plotly, parentElement, data));
  const own = mounted.get(parentElement);
  await own.receive(data, (move) => setStateValue("move", move));
  return () => {
    own.remove();
    mounted.delete(parentElement);
  };
}

function knobs(Plotly, parent, first) {
  const waiting = new Map();
  let send, timer;
  let turn = first.turn;
  let answered = turn;

  /** One move is under way at a time, and only each control's latest waits behind it. */
  function move(name, value, isFinal = true) {
    waiting.set(name, { name, value, isFinal });
    root.ariaBusy = true;
    if (answered >= turn) sendNext();
  }

  function sendNext() {
    clearTimeout(timer);
    const [next] = waiting.values();
    if (!next) return;
    waiting.delete(next.name);
    turn += 1;
    send({ ...next, turn });
    timer = setTimeout(() => {
      answered = turn;
      sendNext();
    }, PATIENCE_MS);
  }

  const menus = first.menus.map((spec) => menu(spec, move));
  const sliders = first.sliders.map((spec) => slider(spec, move));
  const reset = element("button", { type: "button", onclick: () => move("reset", 0) }, "Use the paper's formulas");
  const frame = plotFrame("rule");
  frame.root.append(lens(frame.area));
  const parts = [...menus, ...sliders].map((part) => part.root);
  const root = element("div", { className: "esr-knobs" }, frame.root, ...parts, reset);
  parent.append(root);
  const observer = new ResizeObserver(() => frame.area.data && frame.area.offsetWidth && Plotly.Plots.resize(frame.area));
  observer.observe(frame.area);

  async function receive(data, sender) {
    send = sender;
    answered = Math.max(answered, data.turn);
    if (answered >= turn) sendNext();
    const isCurrent = answered >= turn;
    for (const [i, part] of menus.entries()) part.update(data.menus[i], isCurrent);
    for (const [i, part] of sliders.entries()) part.update(data.sliders[i], isCurrent);
    reset.hidden = data.byFormula;
    frame.title.textContent = data.title;
    const { data: traces, layout } = JSON.parse(data.figure);
    await Plotly.react(frame.area, traces, themed(layout, frame.area), CONFIG);
    root.ariaBusy = answered < turn;
  }

  function remove() {
    clearTimeout(timer);
    observer.disconnect();
    Plotly.purge(frame.area);
    root.remove();
  }
  return { receive, remove };
}

function menu({ name, label }, move) {
  const select = element("select", { ariaLabel: label, onchange: () => move(name, select.value) });
  function update({ choices, value }, isCurrent) {
    if (!isCurrent) return;
    select.replaceChildren(...choices.map(([key, text]) => new Option(text, key)));
    select.value = value;
  }
  return { root: element("label", { className: "esr-knobs-menu" }, element("span", {}, label), select), update };
}

function slider({ name, symbol, meaning }, move) {
  const range = element("input", { type: "range", ariaLabel: `${symbol}, ${meaning}` });
  const shown = element("output");
  let held = false;
  let unfinished = false;
  range.oninput = () => {
    unfinished = true;
    move(name, range.valueAsNumber, false);
  };
  range.onchange = () => {
    if (unfinished) move(name, range.valueAsNumber);
    unfinished = false;
  };
  range.onpointerdown = () => {
    held = true;
  };
  range.onpointerup = range.onpointercancel = () => {
    held = false;
    // A drag that ends where it began fires no change.
    if (unfinished) range.onchange();
  };
  function update({ min, max, step, position, text }, isCurrent) {
    shown.textContent = range.ariaValueText = text;
    if (isCurrent && !held) Object.assign(range, { min, max, step, value: position });
  }
  const caption = element("span", {}, element("b", {}, symbol), ` ${meaning}`);
  return { root: element("div", { className: "esr-knobs-slider" }, caption, shown, range), update };
}

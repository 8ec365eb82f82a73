// A labelled range input with a box for an exact value.

import { element } from "../plot.js";
import { numberBox } from "./controls.js";

// A pointer that only crosses a slider on its way to another should cost the server nothing.
const HOVER_DELAY_MS = 50;

export function slider({ name }, live) {
  const id = `esr-${live.scene}-${name}`;
  const symbol = element("b");
  const meaning = element("span");
  const label = element("label", { htmlFor: id }, symbol, " ", meaning);
  const range = element("input", { type: "range", id, min: 0 });
  const box = numberBox((value) => (value === null ? reset() : set(value)));
  const source = element("span");
  const release = element("button", { type: "button", textContent: "use the formula" });
  const note = element("div", { className: "esr-source" }, source, release);
  const root = element("div", { className: "esr-slider" }, label, box.root, range, note);
  root.dataset.slider = name;
  let spec, moved, keyIsDown, hovering;
  const set = (value) => live.change({ [spec.sets ?? name]: value });
  const reset = () => live.change(spec.resets ?? { [name]: null });

  function showSource(byFormula) {
    note.hidden = spec.by_formula === null;
    root.classList.toggle("esr-by-formula", Boolean(byFormula));
    source.textContent = byFormula === spec.by_formula ? spec.source : spec.source_when_moved;
    release.hidden = Boolean(byFormula);
  }

  function finish() {
    keyIsDown = false;
    if (!moved) return;
    moved = false;
    set(valueAt(spec, range.value / range.max));
  }

  range.oninput = () => {
    const fraction = range.value / range.max;
    if (!moved) showSource(false);
    moved = true;
    const value = valueAt(spec, fraction);
    range.ariaValueText = value === spec.home ? Number(value.toPrecision(6)) : value;
    box.root.value = range.ariaValueText;
    live.drag(name, fraction);
  };
  range.onchange = () => keyIsDown || finish();
  range.onkeydown = () => {
    keyIsDown = true;
  };
  range.onkeyup = range.onpointerup = range.onblur = finish;
  range.onfocus = range.onpointerdown = () => live.prepare(name);
  range.onpointerenter = () => {
    hovering = setTimeout(() => live.prepare(name), HOVER_DELAY_MS);
  };
  range.onpointerleave = () => clearTimeout(hovering);
  release.onclick = reset;

  function update(next) {
    spec = next;
    [symbol.textContent, meaning.textContent] = [spec.symbol, spec.label];
    release.ariaLabel = `Use the formula for ${spec.symbol}`;
    const pieces = spec.stops.length - 1;
    const counts = spec.limits.whole && spec.stops.at(-1) - spec.stops[0] === pieces;
    range.max = counts ? pieces : pieces * Math.max(1, Math.round(spec.steps / pieces));
    if (spec.by_formula || valueAt(spec, range.value / range.max) !== spec.value) {
      range.value = Math.round(fractionOf(spec, spec.value ?? 0) * range.max);
    }
    const shown = spec.shown ?? spec.value;
    box.update({ ...spec, value: shown, label: `Exact ${spec.symbol}` });
    range.ariaValueText = shown;
    showSource(spec.by_formula);
  }
  return { root, update };
}

/** Between two stops, with no more decimals than one step of the thumb can tell apart. */
function valueAt({ stops, limits, steps, home }, fraction) {
  if (home && fraction === 0.5) return home;
  const pieces = stops.length - 1;
  const piece = Math.min(Math.floor(fraction * pieces), pieces - 1);
  const width = stops[piece + 1] - stops[piece];
  const value = stops[piece] + (fraction * pieces - piece) * width;
  const finest = limits.whole ? 0 : Math.floor(Math.log10((width * pieces) / steps));
  return Number(`${Math.round(value / 10 ** finest)}e${finest}`);
}

function fractionOf({ stops }, value) {
  const next = stops.findIndex((stop) => stop > value);
  if (next <= 0) return next === 0 ? 0 : 1;
  const share = (value - stops[next - 1]) / (stops[next] - stops[next - 1]);
  return (next - 1 + share) / (stops.length - 1);
}

// The plain inputs. Each is made once, as `{ root, update(spec) }`, and updated with each picture.

import { element } from "../plot.js";

/** A value out of range is refused on the spot, and the last good one stays in force. */
export function numberBox(onValue) {
  const root = element("input", { type: "number" });
  let isBeingTyped = false;
  root.oninput = root.onblur = ({ type }) => {
    isBeingTyped = type === "input";
  };
  root.onchange = () => {
    isBeingTyped = false;
    if (root.reportValidity()) onValue(root.value === "" ? null : root.valueAsNumber);
  };
  function update({ label, value, limits, hint }) {
    Object.assign(root, { min: limits.low, max: limits.high, step: limits.whole ? 1 : "any" });
    Object.assign(root, { ariaLabel: label, placeholder: hint ?? "" });
    if (!isBeingTyped) root.value = value ?? "";
  }
  return { root, update };
}

function labelled(text, input) {
  return element("label", { className: "esr-field" }, element("span", {}, text), input);
}

export function box({ name, label }, live) {
  const input = numberBox((value) => live.change({ [name]: value }));
  return { root: labelled(label, input.root), update: input.update };
}

export function menu({ name, label, also }, live) {
  const select = element("select", { name, ariaLabel: label });
  select.onchange = () => live.change({ ...also, [name]: select.value });
  let listed;
  function update({ options, value }) {
    if (listed !== String(options)) {
      select.replaceChildren(...options.map(([option, text]) => new Option(text, option)));
    }
    [listed, select.value] = [String(options), value];
  }
  return { root: labelled(label, select), update };
}

export function tabs({ name, label, also }, live) {
  const row = element("div");
  const root = element("fieldset", { className: "esr-tabs" }, element("legend", {}, label), row);
  const tab = ([value, text]) => {
    const onchange = () => live.change({ ...also, [name]: value });
    const radio = element("input", { type: "radio", name: `esr-${name}`, value, onchange });
    return element("label", {}, radio, text);
  };
  let listed;
  function update({ options, value }) {
    if (listed !== String(options)) row.replaceChildren(...options.map(tab));
    listed = String(options);
    for (const radio of row.querySelectorAll("input")) radio.checked = radio.value === `${value}`;
  }
  return { root, update };
}

export function toggle({ name, label }, live) {
  const input = element("input", { type: "checkbox" });
  input.onchange = () => live.change({ [name]: Number(input.checked) });
  const root = element("label", { className: "esr-switch" }, input, label);
  return { root, update: ({ value }) => (input.checked = Boolean(value)) };
}

export function button(_, live) {
  const root = element("button", { type: "button", className: "esr-button" });
  function update({ label, changes, action, hint }) {
    Object.assign(root, { textContent: label, title: hint });
    if (action) root.dataset.action = action;
    else root.onclick = () => live.change(changes);
  }
  return { root, update };
}

export function readout() {
  const [label, number] = [element("span"), element("b")];
  const root = element("div", { className: "esr-readout" }, label, number);
  let spec, format;
  function write(value, prefix = "") {
    const size = Math.abs(value);
    const isExtreme = spec.decimals === null && value && (size < 1e-3 || size >= 1e6);
    const text = isExtreme ? value.toExponential(2) : format.format(value);
    number.textContent = `${prefix}${text.replace("-", "−")} ${spec.unit}`.trim();
  }
  function update(next) {
    spec = next;
    format = new Intl.NumberFormat(
      "en",
      spec.decimals === null
        ? { minimumSignificantDigits: 3, maximumSignificantDigits: 3 }
        : { minimumFractionDigits: spec.decimals, maximumFractionDigits: spec.decimals },
    );
    root.style.paddingRight = `${1.3 * spec.unit.length}ch`;
    label.textContent = spec.label;
    number.style.setProperty("--own", spec.color ?? "currentColor");
    Object.assign(root.dataset, { readout: spec.label, exact: spec.value });
    write(spec.value);
  }
  return { root, update, write, spoken: () => `${spec.label} ${number.textContent}` };
}

// The viewer's buttons and menus.

import { element } from "./plot.js";

const LANE_COUNTS = [1, 2, 4, 8, 16, 32];
const CURVES = ["original", "denoised", "removed"];

export const button = (text, name, onclick) =>
  element("button", { type: "button", title: name, ariaLabel: name, onclick }, text);
const menu = (name, choose) =>
  element("select", { title: name, ariaLabel: name, onchange: ({ target }) => choose(target) });
export const group = (caption, ...controls) =>
  element("span", { className: "esr-viewer-group" }, caption && element("small", {}, caption), ...controls);
const fill = (select, entries) => select.replaceChildren(...entries.map(([text, value]) => new Option(text, value)));

export function toolbar(viewer) {
  const channel = menu("Channel", ({ value }) => viewer.focusOn(Number(value)));
  const lanes = menu("Channels on screen", ({ value }) => viewer.focusOn(viewer.view.focus, Number(value)));
  const notes = menu("Go to an annotation", (select) => {
    viewer.show(Number(select.value) - viewer.span / 10);
    select.selectedIndex = 0;
  });
  const up = button("↑", "Previous channels", () => viewer.scroll(-1));
  const down = button("↓", "Next channels", () => viewer.scroll(1));
  const back = button("←", "Previous page", () => viewer.page(-1));
  const on = button("→", "Next page", () => viewer.page(1));
  const root = element(
    "div",
    { className: "esr-viewer-toolbar" },
    group("Channel", channel, lanes, up, down),
    group("Page", back, on),
    group(
      "Zoom",
      button("−", "Zoom out", () => viewer.zoom(2)),
      button("+", "Zoom in", () => viewer.zoom(0.5)),
      button("All", "Show the whole recording", () => viewer.show(-Infinity, Infinity)),
    ),
    group("Gain", button("−", "Less gain", () => viewer.amplify(0.5)), button("+", "More gain", () => viewer.amplify(2))),
    viewer.repairs.stepper,
    group(null, notes),
  );
  const chips = CURVES.map((kind) => {
    const toggle = () => viewer.change({ shown: { ...viewer.view.shown, [kind]: !viewer.view.shown[kind] } });
    return [kind, element("button", { type: "button", title: "Show or hide", onclick: toggle })];
  });
  const legend = element("span", { className: "esr-viewer-legend" }, ...chips.map(([, chip]) => chip));
  let filledFor;

  function fillMenus({ channels, annotations }) {
    fill(channel, channels.map(({ name }, index) => [name, index]));
    const counts = new Set([...LANE_COUNTS, viewer.view.lanes].map((count) => Math.min(count, channels.length)).sort((a, b) => a - b));
    fill(lanes, [...counts].map((count) => [`${count} shown`, count]));
    fill(notes, [["Annotations", ""], ...annotations.map(([at, text]) => [`${at.toFixed(1)} s: ${text}`, at])]);
    viewer.root.style.setProperty("--letters", Math.max(...channels.map(({ name }) => name.length)));
    notes.hidden = !annotations.length;
    lanes.hidden = channels.length === 1;
  }

  function update() {
    const { data, view } = viewer;
    if (filledFor !== data.token) fillMenus(data);
    filledFor = data.token;
    channel.value = view.focus;
    lanes.value = view.lanes;
    up.hidden = down.hidden = view.lanes >= data.channels.length;
    up.disabled = view.top === 0;
    down.disabled = view.top + view.lanes >= data.channels.length;
    back.disabled = view.begin <= data.extent[0];
    on.disabled = view.end >= data.extent[1] - data.step / 2;
    for (const [kind, chip] of chips) {
      chip.textContent = kind === "removed" ? "Removed, in each row" : data.names[kind];
      chip.ariaPressed = view.shown[kind];
      chip.style.setProperty("--color", data.colors[kind]);
    }
    viewer.root.style.setProperty("--removed", data.colors.removed);
    viewer.root.style.setProperty("--repair", data.colors.repair);
  }
  return { root, legend, update };
}

// The name and scale at the left of each row.

import { element } from "./plot.js";
import { repairsIn } from "./viewer.marks.js";
import { rowHeight } from "./viewer.stack.js";
import { button } from "./viewer.toolbar.js";

const small = (text) => element("small", {}, text);

export function rowLabel(viewer, row) {
  const { lane, name, alone, isRemoved } = row;
  const height = (kind) => `${Number(rowHeight(row, viewer.view, kind).toPrecision(3))} ${lane.unit}`;
  if (isRemoved) return removedLabel(viewer, name, height("removed"));
  const original = lane.original.scale && lane.denoised && height("original");
  const isRebuilt = ({ kind, channels, undone }) => kind === "channel" && !undone && channels.includes(lane.index);
  const [rebuilt] = repairsIn(viewer, isRebuilt);
  const label = element(
    "button",
    {
      type: "button",
      ariaPressed: lane.index === viewer.view.focus,
      title: [
        `${name}: the row is ${height("denoised")} high.`,
        original && `The original would not fit, so it is drawn at ${original}.`,
        alone && `Left alone, as ${alone}.`,
      ]
        .filter(Boolean)
        .join(" "),
      onclick: () => (rebuilt ? viewer.repairs.select(rebuilt.id) : viewer.focusOn(lane.index)),
    },
    element("b", {}, name, rebuilt && element("mark", {}, "rebuilt")),
    small(alone ? "left alone" : `↕ ${height("denoised")}`),
    original ? small(`grey shrunk ${Number((lane.original.scale / lane.scale).toPrecision(2))}×`) : null,
  );
  label.dataset.place = lane.index;
  return label;
}

function removedLabel(viewer, name, height) {
  const gains = [
    button("−", "Less gain on what was removed", () => viewer.amplify(0.5, "removedGain")),
    button("+", "More gain on what was removed", () => viewer.amplify(2, "removedGain")),
  ];
  for (const gain of gains) gain.dataset.place = gain.textContent;
  return element(
    "div",
    { className: "esr-viewer-removed", title: `Removed from ${name}: the row is ${height} high.` },
    element("b", {}, "Removed"),
    element("span", {}, small(`↕ ${height}`), ...gains),
    small(`from ${name}`),
  );
}

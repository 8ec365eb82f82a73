// A small table of things that the user has named, each with a score and some buttons.

import { element } from "../plot.js";
import { button } from "./controls.js";
import { swatch } from "./traces.js";

export function table({ label }, live) {
  const [head, body] = [element("tr"), element("tbody")];
  const root = element("table", { ariaLabel: label }, element("thead", {}, head), body);
  const rows = new Map();

  function makeRow({ name, buttons }) {
    const input = element("input", { type: "text", maxLength: 24 });
    input.onchange = () => live.change({ [name]: input.value.trim() || null });
    const [mark, score] = [element("span", { className: "esr-legend" }), element("td")];
    const parts = buttons.map((spec) => button(spec, live));
    const cells = [element("td", {}, mark, input), score, element("td")];
    cells[2].append(...parts.map((part) => part.root));
    const row = element("tr", {}, ...cells);
    function update(spec) {
      mark.replaceChildren(swatch({ ...spec, kind: "line" }));
      if (document.activeElement !== input) input.value = spec.text;
      input.ariaLabel = `Name of ${spec.text}`;
      [row.title, score.textContent] = [spec.about, spec.score];
      for (const [i, part] of parts.entries()) part.update(spec.buttons[i]);
    }
    body.append(row);
    return { row, update };
  }

  function update({ headings, rows: wanted }) {
    head.replaceChildren(...headings.map((text) => element("th", { scope: "col" }, text)));
    for (const [name, { row }] of rows) {
      if (wanted.some((spec) => spec.name === name)) continue;
      row.remove();
      rows.delete(name);
    }
    for (const spec of wanted) {
      if (!rows.has(spec.name)) rows.set(spec.name, makeRow(spec));
      rows.get(spec.name).update(spec);
    }
  }
  return { root, update };
}

// Stepping through the repairs, and the bar that undoes the selected one.

import { element } from "./plot.js";
import { button, group } from "./viewer.toolbar.js";

export function repairsBar(viewer) {
  const back = button("‹", "Previous repair", () => step(-1));
  const on = button("›", "Next repair", () => step(1));
  const stepper = group("Repairs", back, on);
  const text = element("span", { role: "status" });
  const choices = group(null);
  const close = group(null, button("×", "Deselect the repair", () => viewer.change({ repair: null })));
  const root = element("div", { className: "esr-viewer-repair" }, text, choices, close);
  const near = () => viewer.data.repairs?.near ?? [];
  const selected = () => near().find(({ id }) => id === viewer.view.repair);

  /** From the selected repair while it is in view, and otherwise from the left edge. */
  function neighbour(direction) {
    const [{ begin, end }, from] = [viewer.view, selected()];
    if (from && from.onset <= end && from.onset + from.duration >= begin) return near()[near().indexOf(from) + direction];
    return direction > 0 ? near().find(({ onset }) => onset >= begin) : near().findLast(({ onset }) => onset < begin);
  }

  function step(direction) {
    select(neighbour(direction)?.id);
  }

  function select(id) {
    const repair = near().find((each) => each.id === id);
    if (!repair) return;
    const { view, span } = viewer;
    const length = Math.min(repair.duration, 0.8 * span);
    view.repair = id;
    const inView = Math.min(repair.onset + repair.duration, view.end) - Math.max(repair.onset, view.begin);
    if (inView < 0.99 * length || inView <= 0) viewer.show(repair.onset - (span - length) / 2);
    viewer.focusOn(repair.channels.includes(view.focus) ? view.focus : repair.channels[0]);
  }

  function update() {
    const { repairs } = viewer.data;
    const repair = selected();
    stepper.hidden = !repairs;
    back.disabled = !neighbour(-1);
    on.disabled = !neighbour(1);
    root.hidden = !repair;
    const answer = repair && repairs.selected?.id === repair.id ? repairs.selected : null;
    if (answer) text.textContent = answer.text;
    for (const choice of choices.children) choice.disabled = !answer;
    // The buttons stay the same elements, so that an answer cannot swallow a click or the focus.
    for (const [place, { label, ...choice }] of (answer?.choices ?? []).entries()) {
      const own = choices.children[place] ?? choices.appendChild(button(label, label));
      if (own.textContent !== label) own.textContent = own.title = own.ariaLabel = label;
      own.onclick = () => viewer.choose(choice);
    }
  }
  return { root, stepper, update, step, select };
}

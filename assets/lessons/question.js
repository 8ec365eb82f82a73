// A lesson's question. The answer waits for a prediction, and moves the picture to its values.

import { element } from "../plot.js";

// For each lesson, the guess and whether it was revealed. It outlives a change of lesson.
const progress = new Map();

export default function ({ data, parentElement }) {
  if (!parentElement.querySelector(".esr-question")) parentElement.append(question(data));
}

export function question({ lesson, asks, options, right, explanation, setting }) {
  if (!progress.has(lesson)) progress.set(lesson, {});
  const mine = progress.get(lesson);
  const verdict = element("p", { role: "status" });
  const reveal = element("button", { type: "button" }, "Reveal");

  function show() {
    reveal.disabled = !mine.guess;
    if (!mine.isRevealed) return;
    const isRight = mine.guess === right;
    const opening = isRight ? "Yes." : `No, the answer is “${Object.fromEntries(options)[right]}”.`;
    verdict.classList.toggle("esr-right", isRight);
    verdict.replaceChildren(element("b", {}, opening), ` ${explanation}`);
  }

  function option([value, text]) {
    const radio = element("input", { type: "radio", name: lesson, checked: value === mine.guess });
    radio.onchange = () => {
      mine.guess = value;
      show();
    };
    return element("label", {}, radio, text);
  }

  reveal.onclick = () => {
    mine.isRevealed = true;
    show();
    const change = new CustomEvent("esr-change", { detail: setting });
    document.querySelector(".esr-live")?.dispatchEvent(change);
  };
  show();
  const legend = element("legend", {}, element("b", {}, "Predict."), ` ${asks}`);
  const choices = element("div", {}, ...options.map(option), reveal);
  const fields = element("fieldset", {}, legend, choices);
  return element("div", { className: "esr-question" }, fields, verdict);
}

// Faults and warnings, shown at the fields that they are about.

import { byId, el } from "./dom.js";
import { wordsOf } from "./notice.js";

const MOST_MARKS = 200;
const CONTROLS = "input, select, .stray button";

let shown = { faults: [], warnings: [] };

/** The element of a key or, if the forms have none, of the nearest table above it. */
function elementOf(key) {
  for (let rest = key; rest; rest = rest.replace(/\[\d+\]$|\.?[^.]*$/, "")) {
    const found = byId("editor").querySelector(`[data-key="${CSS.escape(rest)}"]`);
    if (found) return found;
  }
  return null;
}

/** A fault with a file is about that file, and its key is a column or a rule. */
export const fieldOf = (fault) => (fault.key && !fault.file ? elementOf(fault.key) : null);

const controlsOf = (element) =>
  element.matches(CONTROLS) ? [element] : [...element.querySelectorAll(CONTROLS)];

/** As the forms call the field of a fault: "Segment 2: Torque". Rows count from 1 there. */
export function labelOf(element, fault) {
  const isOwn = element.dataset.key === fault.key && element.matches("input, select, .pair");
  return isOwn ? controlsOf(element)[0].ariaLabel : undefined;
}

function place(fault, tone, number) {
  const target = fieldOf(fault);
  if (!target) return;
  const holder = target.closest(".holds");
  const box = [...holder.querySelectorAll(".marks")].find((marks) => marks.closest(".holds") === holder);
  const column = holder.matches("tbody") && labelOf(target, fault)?.split(": ").pop();
  const about = target.dataset.key === fault.key ? column : fault.key;
  const id = `mark:${tone}:${number}`;
  box.append(el("p", { class: tone, id }, about && el("b", {}, `${about}: `), wordsOf(fault)));
  target.closest(".extra")?.classList.remove("extra");
  if (tone === "fail") target.closest("details")?.setAttribute("open", "");
  for (const control of target === holder ? [] : controlsOf(target)) {
    control.setAttribute("aria-describedby", id);
    control.setAttribute(tone === "fail" ? "aria-invalid" : "data-doubted", "true");
  }
}

/** Without arguments, mark again what was marked last: the forms have been redrawn. */
export function remark(faults = shown.faults, warnings = shown.warnings) {
  shown = { faults, warnings };
  for (const mark of byId("editor").querySelectorAll(".marks > p")) mark.remove();
  for (const control of byId("editor").querySelectorAll("[aria-describedby]")) {
    for (const name of ["aria-describedby", "aria-invalid", "data-doubted"]) control.removeAttribute(name);
  }
  warnings.slice(0, MOST_MARKS).forEach((fault, number) => place(fault, "doubt", number));
  faults.slice(0, MOST_MARKS).forEach((fault, number) => place(fault, "fail", number));
}

export function goTo(key) {
  const target = elementOf(key);
  if (!target) return;
  target.closest("details")?.setAttribute("open", "");
  target.closest(".extra")?.classList.remove("extra");
  target.scrollIntoView({ block: "center" });
  const choices = [...controlsOf(target), ...target.querySelectorAll("button")];
  choices.find((control) => control.offsetParent && (control.type !== "radio" || control.checked))?.focus();
}

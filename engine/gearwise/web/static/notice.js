// The line under the toolbar that says what just happened.

import { button, byId, el, fill } from "./dom.js";

const MOST_FAULTS = 8;

export function placeOf({ file, line, key }) {
  return [file && line ? `${file}, line ${line}` : file, key].filter(Boolean).join(": ");
}

/** A fault without a file is about the forms, where the engine's hints on TOML would mislead. */
export function wordsOf({ file, message, cure }) {
  return `${message} ${file ? cure : cure.replace(/ in quotes|, as in \w+ = \{.*?\}/g, "")}`.trim();
}

/** `undo` is offered as a button. */
export function notify(text, { faults = [], undo } = {}) {
  const lines = faults.slice(0, MOST_FAULTS).map((f) => [placeOf(f), wordsOf(f)].filter(Boolean).join(": "));
  if (faults.length > MOST_FAULTS) lines.push(`And ${faults.length - MOST_FAULTS} more.`);
  byId("notice").className = faults.length ? "fail" : "";
  fill(
    byId("notice"),
    el(
      "div",
      {},
      text,
      faults.length > 0 &&
        el(
          "ul",
          {},
          lines.map((line) => el("li", {}, line)),
        ),
    ),
    undo && button("Undo this", undo),
    button("Dismiss", dismiss),
  );
}

export function dismiss() {
  fill(byId("notice"));
}

/** For an offer that no longer holds. The bar stays, so that the page does not jump. */
export function withdrawUndo() {
  const buttons = byId("notice").querySelectorAll("button");
  if (buttons.length > 1) buttons[0].remove();
}

// The user's work, its history, and the copy in the browser that outlives a reload.

import { dismiss, notify, withdrawUndo } from "./notice.js";
import { isTable, set } from "./paths.js";

const STORAGE_KEY = "gearwise.workbench.1";
const MOST_STEPS = 200;
const MOST_STORED_CHARACTERS = 1_000_000;

export const state = {
  work: {
    job: {},
    // The file that the job came from: its name, its text, and the job as it was then.
    source: null,
    // The ways to give the cycle that are not in use.
    shelved: {},
    // Recordings, catalogs and rule files, as {id, name, role}. The vault has their content.
    files: [],
    // `off` has the catalogs that are not searched. An own file goes by its id.
    search: { kind: "gearbox", rules: "", makerOnly: false, off: [] },
  },
  view: { tab: "select", units: "metric", model: "", subject: "", all: {} },
  // Earlier and undone works, as JSON.
  past: [],
  future: [],
};

const listeners = [];
let typingIn = null;
let hasWarned = false;

/** `listener(reshaped)` runs after each change. If only a value was typed, the forms can stay. */
export function watch(listener) {
  listeners.push(listener);
}

function publish(reshaped) {
  keep();
  for (const listener of listeners) listener(reshaped);
}

/** Keystrokes in one `field` make one step of the history. With `said`, an undo is offered. */
export function change(edit, { field = null, reshaped = !field, said = "" } = {}) {
  if (!field || field !== typingIn) {
    state.past = [...state.past.slice(1 - MOST_STEPS), JSON.stringify(state.work)];
  }
  state.future = [];
  typingIn = field;
  edit(state.work);
  if (said) notify(said, { undo });
  else withdrawUndo();
  publish(reshaped);
}

export function write(path, value, how) {
  change((work) => set(work.job, path, value), how);
}

export function look(view) {
  Object.assign(state.view, view);
  publish("units" in view);
}

function travel(from, to) {
  if (!from.length) return;
  to.push(JSON.stringify(state.work));
  state.work = JSON.parse(from.pop());
  typingIn = null;
  dismiss();
  publish(true);
}

export const undo = () => travel(state.past, state.future);
export const redo = () => travel(state.future, state.past);

function newest(steps, room) {
  let first = steps.length;
  while (first > 0 && (room -= steps[first - 1].length) > 0) first -= 1;
  return steps.slice(first);
}

// Each tab keeps its own work, and a new tab starts from the work that was changed last.
function keep() {
  for (const room of [MOST_STORED_CHARACTERS, 0]) {
    const text = JSON.stringify({
      ...state,
      past: newest(state.past, room),
      future: newest(state.future, room / 2),
    });
    try {
      sessionStorage.setItem(STORAGE_KEY, text);
      localStorage.setItem(STORAGE_KEY, text);
      return;
    } catch {
      // It may fit without its history.
    }
  }
  const fault = {
    message: "The browser's storage is full or turned off.",
    cure: "Save the job before you reload.",
  };
  if (!hasWarned) notify("Your work is not kept.", { faults: [fault] });
  hasWarned = true;
}

export function restore() {
  try {
    const kept = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? localStorage.getItem(STORAGE_KEY));
    if (isTable(kept?.work?.job)) Object.assign(state, kept);
  } catch {
    // Nothing can be read back; `keep` says so at the first change.
  }
}

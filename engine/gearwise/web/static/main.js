// Starts the page, and wires its toolbar.

import { faultsOf, loadSetup } from "./api.js";
import { byId } from "./dom.js";
import { downloadReport, saveJob } from "./downloads.js";
import { drawEditor, startEditor } from "./editor.js";
import { offerExamples } from "./examples.js";
import { acceptDrops, pick } from "./files.js";
import { notify } from "./notice.js";
import { showResults, startResults } from "./results.js";
import { look, redo, restore, state, undo, watch } from "./store.js";
import { unlock } from "./file-store.js";

const open = () => pick("");

function showToolbar() {
  const { name } = state.work.job;
  document.title = typeof name === "string" ? `${name} – Gearwise` : "Gearwise";
  byId("undo").disabled = !state.past.length;
  byId("redo").disabled = !state.future.length;
  byId("units").value = state.view.units;
}

function shortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  // Within a text box, undo is the browser's own.
  const history = event.target.type === "text" ? {} : { z: event.shiftKey ? redo : undo, y: redo };
  const action = { s: saveJob, o: open, ...history }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

async function start() {
  restore();
  await Promise.all([loadSetup(), unlock(JSON.stringify(state))]);
  const tools = { new: offerExamples, open, save: saveJob, undo, redo, report: downloadReport };
  for (const [id, action] of Object.entries(tools)) byId(id).addEventListener("click", action);
  byId("units").addEventListener("change", ({ target }) => look({ units: target.value }));
  window.addEventListener("keydown", shortcut);
  acceptDrops();
  showToolbar();
  startEditor();
  startResults();
  watch((reshaped) => {
    showToolbar();
    if (reshaped) drawEditor();
    showResults(document.activeElement.type !== "text");
  });
}

start().catch((error) => notify("The workbench cannot start.", { faults: faultsOf(error) }));

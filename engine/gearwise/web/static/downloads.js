// Files that go out: the job, and its report.

import { call, faultsOf } from "./api.js";
import { byId, el } from "./dom.js";
import { notify } from "./notice.js";
import { ask, questionFor } from "./questions.js";
import { state } from "./store.js";
import { recordingNames } from "./cycle-sources.js";

const REVOKE_AFTER_MS = 60_000;

const stem = () => state.work.source?.name.replace(/\.[^.]*$/, "") || "job";

function download(name, blob) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), REVOKE_AFTER_MS);
}

/** A job that has not changed since it was opened is saved as it came, with its comments. */
export async function saveJob() {
  const { job, source } = state.work;
  try {
    const { text } =
      source?.job === JSON.stringify(job) ? source : await call("_workbench/save", {}, { job });
    download(`${stem()}.toml`, new Blob([text], { type: "application/toml" }));
    const recordings = recordingNames(job).join(" and ");
    if (recordings)
      notify(`The job names its recording, but does not hold it. Keep ${recordings} beside it.`);
  } catch (error) {
    notify("The job is not saved.", { faults: faultsOf(error) });
  }
}

export async function downloadReport() {
  const button = byId("report");
  if (button.ariaBusy === "true") return;
  const [label, name] = [button.textContent, `${stem()}-report.html`];
  Object.assign(button, { ariaBusy: "true", textContent: "Writing…" });
  try {
    download(name, await ask(questionFor("report")));
  } catch (error) {
    notify("There is no report.", { faults: faultsOf(error) });
  }
  Object.assign(button, { ariaBusy: "false", textContent: label });
}

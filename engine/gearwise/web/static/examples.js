// Starting a job: from an example, or from nothing.

import { setup } from "./api.js";
import { button, byId, el, fill } from "./dom.js";
import { attach, openJob } from "./files.js";
import { worded } from "./paths.js";
import { deposit } from "./file-store.js";

async function start({ name, text, job, recording }) {
  byId("examples").close();
  const file = recording && {
    role: "recording",
    name: recording.name,
    id: (await deposit(recording.base64)).id,
  };
  const said = text ? `The example “${job.name}” replaces your job.` : "An empty job replaces yours.";
  openJob({ name: `${name}.toml`, text, job }, said, (work) => file && attach(work, file));
  byId("key:name").focus();
}

function choices() {
  const choice = (example) =>
    button([el("b", {}, worded(example.name)), el("span", {}, example.job.name)], () => start(example));
  return el("div", { class: "examples" }, setup.examples.map(choice));
}

export function welcome() {
  return [
    el("h2", {}, "Start from an example"),
    choices(),
    el(
      "p",
      {},
      "Or type a job of your own, or drop a file on the page: a job, a recording, a catalog or a rule file.",
    ),
  ];
}

export function offerExamples() {
  const dialog = byId("examples");
  const empty = button("Empty job", () => start({ name: "job", text: "", job: {} }));
  fill(
    dialog,
    el("h2", {}, "Start a new job"),
    choices(),
    el(
      "div",
      { class: "actions" },
      empty,
      button("Cancel", () => dialog.close()),
    ),
  );
  dialog.showModal();
}

// Files that come in: jobs, recordings, catalogs and rule files. One that is refused changes nothing.

import { call, faultsOf, Refusal, setup } from "./api.js";
import { byId } from "./dom.js";
import { catalogs, kindOf } from "./library.js";
import { notify } from "./notice.js";
import { get, isTable, set } from "./paths.js";
import { change, state } from "./store.js";
import { deposit } from "./file-store.js";
import { recordingNames, switchTo, waysOf } from "./cycle-sources.js";

const baseName = (name) => name.split(/[\\/]/).pop();

function readBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(file.size ? reader.result.slice(reader.result.lastIndexOf(",") + 1) : "");
    reader.onerror = () =>
      reject(new Refusal([{ message: "It cannot be read.", cure: "Choose a file, not a folder." }]));
    reader.readAsDataURL(file);
  });
}

/** Replace the job. `said` offers the undo, unless there was nothing to lose. */
export function openJob({ name, text, job }, said, then = () => {}) {
  const wasEmpty = !Object.keys(state.work.job).length;
  Object.assign(state.view, { model: "", all: {} });
  const replace = (work) => {
    // Another job's recording may have the same name as this one's.
    const files = work.files.filter((file) => file.role !== "recording");
    Object.assign(work, {
      job: structuredClone(job),
      source: { name, text, job: JSON.stringify(job) },
      shelved: {},
      files,
    });
    // The default kind needs a cycle. A job without one asks for another that it describes.
    const other = setup.kinds.find((kind) => kind.isSelectable && !kind.needsCycle && get(job, kind.table));
    if (!other) work.search.kind = setup.kinds[0].id;
    else if (!waysOf(job).length) work.search.kind = other.id;
    then(work);
  };
  change(replace, { said: wasEmpty ? "" : said });
}

/** It takes the place of an earlier file of its name. */
export function attach(work, file) {
  work.files = [...work.files.filter(({ name, role }) => name !== file.name || role !== file.role), file];
}

function useRecording(file) {
  const awaited = recordingNames(state.work.job).find((name) => baseName(name) === file.name);
  const use = (work) => {
    attach(work, { ...file, name: awaited ?? file.name });
    if (awaited) return;
    switchTo(work, "recording");
    // The columns, units and window of another file would be misread in this one.
    if (!isTable(work.job.cycle.trace) || work.job.cycle.trace.file) work.job.cycle.trace = {};
    set(work.job, ["cycle", "trace", "file"], file.name);
  };
  change(use, { said: `The cycle now comes from ${file.name}.` });
}

function useCatalog(file) {
  const others = catalogs()
    .filter(({ kind }) => kind === file.kind)
    .map(({ id }) => id);
  const use = (work) => {
    attach(work, file);
    work.search.off = [...new Set([...work.search.off, ...others])];
    if (kindOf(file.kind).isSelectable) work.search.kind = file.kind;
  };
  state.view.model = "";
  change(use, {
    said: `${file.name} is now the only ${file.kind} catalog in use. Tick others under “Catalogs and rules”.`,
  });
}

function useRules(file) {
  const use = (work) => {
    attach(work, file);
    if (file.judges) Object.assign(work.search, { kind: file.kind, rules: file.id });
  };
  change(use, {
    said: file.judges
      ? `Every catalog is now judged by ${file.name}.`
      : `${file.name} has no checks; it can be audited.`,
  });
}

async function takeFile(file, expected) {
  if (file.size > setup.fileBytes) {
    const message = `It is larger than the limit of ${Math.floor(setup.fileBytes / 1e6)} MB.`;
    throw new Refusal([{ message, cure: "Shorten it, or use the command line." }]);
  }
  const { name } = file;
  const base64 = await readBase64(file);
  const found = await call("_workbench/open", { expected }, { name, base64 });
  if (found.role === "job") return openJob({ ...found, name }, `${name} replaces your job.`);
  const { id, isKept } = await deposit(base64);
  ({ recording: useRecording, catalog: useCatalog, rules: useRules })[found.role]({ ...found, id, name });
  if (!isKept) notify(`${name} is in use, but the browser cannot keep it. Add it again after a reload.`);
}

/** `expected` settles whether a table is a recording or a catalog. A job goes before its recording. */
export async function takeFiles(files, expected = "") {
  const isToml = (file) => file.name.toLowerCase().endsWith(".toml");
  const refused = [];
  for (const file of [...files].sort((a, b) => isToml(b) - isToml(a))) {
    await takeFile(file, expected).catch((error) => refused.push({ file, faults: faultsOf(error) }));
  }
  if (!refused.length) return;
  const names = refused.map(({ file }) => file.name).join(", ");
  notify(`Not opened: ${names}. Your work is as it was.`, {
    faults: refused.flatMap(({ faults }) => faults),
  });
}

export function pick(expected) {
  const picker = Object.assign(byId("picker"), { value: "", multiple: true });
  picker.onchange = () => takeFiles(picker.files, expected);
  picker.click();
}

export function acceptDrops() {
  const whenFiles = (handle) => (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    handle?.(event);
  };
  window.addEventListener("dragover", whenFiles());
  window.addEventListener("dragleave", whenFiles());
  window.addEventListener(
    "drop",
    whenFiles((event) => takeFiles(event.dataTransfer.files)),
  );
}

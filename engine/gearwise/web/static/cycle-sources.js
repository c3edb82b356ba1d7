// The ways to give a cycle. One that is not in use is shelved, and comes back as it was.

import { get, set } from "./paths.js";

export const WAYS = {
  segments: { label: "Segments", paths: [["cycle", "segments"]], fresh: [[{}]] },
  mechanism: { label: "Mechanism", paths: [["mechanism"], ["moves"]], fresh: [{ type: "belt" }, [{}]] },
  recording: { label: "Recording", paths: [["cycle", "trace"]], fresh: [{}] },
  none: { label: "None", paths: [], fresh: [] },
};

/** More than one only in a faulty job. */
export function waysOf(job) {
  return Object.keys(WAYS).filter((way) => WAYS[way].paths.some((path) => get(job, path) !== undefined));
}

export function switchTo(work, chosen) {
  const present = waysOf(work.job);
  for (const way of present.filter((way) => way !== chosen)) {
    work.shelved[way] = WAYS[way].paths.map((path) => get(work.job, path));
    for (const path of WAYS[way].paths) set(work.job, path, undefined);
  }
  if (present.includes(chosen)) return;
  const values = work.shelved[chosen] ?? structuredClone(WAYS[chosen].fresh);
  WAYS[chosen].paths.forEach((path, at) => set(work.job, path, values[at] ?? undefined));
}

/** The names of the files that the job's recording is in. */
export function recordingNames(job) {
  const trace = get(job, ["cycle", "trace"]) ?? {};
  const names = [trace, ...Object.values(trace)].map((table) => table.file);
  return [...new Set(names.filter((name) => typeof name === "string"))];
}

export function recordingsOf({ job, files }) {
  const names = recordingNames(job);
  return files.filter((file) => file.role === "recording" && names.includes(file.name));
}

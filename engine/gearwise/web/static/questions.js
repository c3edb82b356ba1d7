// What each view asks the server, as the work stands. Files are named here, and filled in on sending.

import { call, Refusal, setup } from "./api.js";
import { catalogs, chosenRules, isSearched, procedures, ruleSets } from "./library.js";
import { state } from "./store.js";
import { upload } from "./file-store.js";
import { recordingsOf } from "./cycle-sources.js";

const ids = (items) => items.filter(({ isOwn }) => !isOwn).map(({ id }) => id);
const files = (items) => items.filter(({ isOwn }) => isOwn).map(({ id, name }) => ({ id, name }));

function question(route, options, searched, sets, job = state.work.job) {
  return {
    route,
    options: { ...options, catalog: ids(searched), rules: ids(sets) },
    job,
    files: { recordings: recordingsOf({ ...state.work, job }), catalogs: files(searched), rules: files(sets) },
  };
}

/** The server takes a kind that has no catalog named for all that are installed. */
function searching(kinds, made) {
  const empty = kinds.find((kind) => {
    const listed = catalogs().filter((catalog) => catalog.kind === kind);
    return listed.length && !listed.some(isSearched);
  });
  const fault = { key: "?search", message: `No ${empty} catalog is ticked.`, cure: "Tick at least one." };
  return empty ? { fault } : made;
}

export function auditSubjects() {
  const labelled = (role) => (item) => ({ ...item, role, value: `${role}:${item.id}` });
  return [...ruleSets().map(labelled("rules")), ...catalogs().map(labelled("catalog"))];
}

export function questionFor(view) {
  const { kind, makerOnly: maker_only } = state.work.search;
  const { units, model, subject, all, tab } = state.view;
  const [route, searched, chosen] = [`_workbench/views/${view}`, catalogs().filter(isSearched), chosenRules()];
  const shared = { units, maker_only };
  switch (view) {
    case "select":
      return searching([kind], question(route, { ...shared, kind, all: all.select }, searched, chosen));
    case "explain":
      return searching([kind], question(route, { ...shared, kind, model }, searched, chosen));
    case "compare":
      return searching([kind], question(route, { ...shared, kind }, searched, procedures()));
    case "train":
      return searching(
        setup.kinds.filter(({ inTrain }) => inTrain).map(({ id }) => id),
        question(route, { ...shared, all: all.train }, searched, chosen),
      );
    case "accuracy":
      return question(route, { units }, searched, chosen);
    case "audit": {
      const of = (role) => auditSubjects().filter((item) => item.value === subject && item.role === role);
      return question(route, {}, of("catalog"), of("rules"), {});
    }
    case "report": {
      const options = { ...shared, kind, model: tab === "explain" && model };
      return searching([kind], question("api/report", options, searched, chosen));
    }
  }
}

export async function ask({ fault, route, options, job, files }) {
  if (fault) throw new Refusal([fault]);
  const lists = Object.entries(files).map(([key, listed]) => [key, listed.map(upload)]);
  return call(route, options, { job, ...Object.fromEntries(lists) });
}

// The catalogs and rule sets to choose from: the user's own files, then those installed.

import { setup } from "./api.js";
import { state } from "./store.js";

const own = (role) =>
  state.work.files.filter((file) => file.role === role).map((file) => ({ ...file, isOwn: true }));

export const catalogs = () => [...own("catalog"), ...setup.catalogs];
export const ruleSets = () => [...own("rules"), ...setup.ruleSets];
export const kindOf = (id) => setup.kinds.find((kind) => kind.id === id);
export const isSearched = (catalog) => !state.work.search.off.includes(catalog.id);

/** Those that can judge the kind of part being selected. */
export function procedures() {
  return ruleSets().filter((rules) => rules.judges && rules.kind === state.work.search.kind);
}

export const chosenRules = () => procedures().filter((rules) => rules.id === state.work.search.rules);

// What the buttons within an answer do.

import { byId } from "./dom.js";
import { goTo } from "./field-errors.js";
import { set } from "./paths.js";
import { change, look, state } from "./store.js";

const ACTIONS = {
  explain({ model }) {
    look({ tab: "explain", model });
    byId("panel").focus();
  },
  apply({ changes, said }) {
    // What was worked out for an earlier job may be wrong for this one.
    if (byId("answer").dataset.state !== "current") return;
    change((work) => changes.forEach(({ path, value }) => set(work.job, path, value)), { said });
    byId("panel").focus();
  },
  enter: ({ key }) => goTo(key),
  all: ({ shown }) => look({ all: { ...state.view.all, [state.view.tab]: shown } }),
};

export const act = (action) => ACTIONS[action.kind](action);

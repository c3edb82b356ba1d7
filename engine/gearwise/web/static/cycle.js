// The form of the cycle, in whichever way the job gives it.

import { setup } from "./api.js";
import { el } from "./dom.js";
import { marks, stray, valueAt } from "./fields.js";
import { cards, group, rows, section } from "./forms.js";
import { isTable } from "./paths.js";
import { recordingForm } from "./recording.js";
import { change, state } from "./store.js";
import { switchTo, WAYS, waysOf } from "./cycle-sources.js";

function mechanismForm({ mechanism, moves }) {
  const type = valueAt(["mechanism", "type"]);
  const tables = [valueAt(["mechanism"]), valueAt(["moves"])].flat();
  const applies = (key) => setup.onlyFor[key]?.includes(type) ?? true;
  const shows = (key) => applies(key) || tables.some((table) => table?.[key] !== undefined);
  const properties = { ...mechanism.properties, type: { ...mechanism.properties.type, reshapes: true } };
  const { bodies, ...figures } = properties;
  return [
    el(
      "div",
      { class: "holds", "data-key": "mechanism" },
      marks(),
      group(["mechanism"], { properties }, "Mechanism", (key) => key in figures && shows(key)),
    ),
    el("h3", {}, "Moves"),
    cards(["moves"], moves, shows),
    isTable(valueAt(["mechanism"])) && [
      el("h3", {}, "Bodies that turn with the output"),
      cards(["mechanism", "bodies"], bodies),
    ],
  ];
}

export function cycleSection(tables) {
  const { cycle } = tables;
  if (!isTable(valueAt(["cycle"]) ?? {})) return stray(["cycle"]);
  const present = waysOf(state.work.job);
  const choice = ([way, { label }]) => {
    const checked = present.length < 2 && way === (present[0] ?? "none");
    const onchange = () => change((work) => switchTo(work, way));
    return el(
      "label",
      {},
      el("input", { type: "radio", name: "way", id: `way:${way}`, checked, onchange }),
      label,
    );
  };
  const forms = {
    segments: () => rows(["cycle", "segments"], cycle.properties.segments),
    mechanism: () => mechanismForm(tables),
    recording: () => recordingForm(cycle.properties.trace),
  };
  const isOwn = (key) => !["segments", "trace"].includes(key);
  return section(
    "cycle",
    "Cycle, at the gearbox output",
    true,
    el(
      "div",
      { class: "ways", role: "radiogroup", "aria-label": "The cycle is given as" },
      Object.entries(WAYS).map(choice),
    ),
    present.map((way) => forms[way]()),
    (present.length > 0 || valueAt(["cycle"])) && group(["cycle"], cycle, "Cycle", isOwn),
  );
}

// The left side: every table of the job's schema as a form.

import { setup } from "./api.js";
import { cycleSection } from "./cycle.js";
import { byId, el, fill } from "./dom.js";
import { field, stray, strays, valueAt } from "./fields.js";
import { group, section } from "./forms.js";
import { catalogs, ruleSets } from "./library.js";
import { remark } from "./marks.js";
import { isTable, worded } from "./paths.js";
import { searchSection } from "./search.js";

const TITLES = { given: "Inputs of single makers" };

/** The schema leaves [given] open. Its keys are those that the rule sets declare. */
function givenSchema(schema) {
  const typed = Object.keys(isTable(valueAt(["given"])) ? valueAt(["given"]) : {});
  const declared = Object.assign(
    {},
    ...ruleSets()
      .filter(({ isOwn }) => isOwn)
      .map(({ inputs }) => inputs),
    setup.inputs,
  );
  return {
    properties: {
      ...Object.fromEntries(typed.map((key) => [key, schema.additionalProperties])),
      ...declared,
    },
  };
}

function tableSection([key, schema]) {
  const form = group([key], schema.properties ? schema : givenSchema(schema), worded(key));
  return section(key, TITLES[key] ?? worded(key), valueAt([key]) !== undefined, form);
}

export function drawEditor() {
  const { format, name, cycle, mechanism, moves, ...tables } = setup.schema.properties;
  const isForeign = (valueAt(["format"]) ?? format.const) !== format.const;
  fill(
    byId("editor"),
    el(
      "div",
      { class: "top" },
      field(["name"], name),
      isForeign && stray(["format"]),
      strays([], setup.schema),
    ),
    cycleSection({ cycle, mechanism, moves }),
    Object.entries(tables).map(tableSection),
    searchSection(),
  );
  remark();
}

export function startEditor() {
  const kinds = {
    motor: ["motor"],
    gearbox: ["gearbox"],
    coupling: ["coupling"],
    accuracy: ["gearbox", "coupling"],
  };
  const datalist = ([table, wanted]) => {
    const models = catalogs().flatMap(({ kind, models = [] }) => (wanted.includes(kind) ? models : []));
    return el(
      "datalist",
      { id: `models:${table}` },
      models.map((value) => el("option", { value })),
    );
  };
  fill(byId("models"), Object.entries(kinds).map(datalist));
  const usual = byId("help").textContent;
  byId("editor").addEventListener("redraw", drawEditor);
  byId("editor").addEventListener("focusin", ({ target }) => {
    byId("help").textContent = (target.matches("input, select") && target.title) || usual;
  });
  drawEditor();
}

// The job's tables and lists as forms, built from their schemas.

import { button, byId, el } from "./dom.js";
import { control, field, idOf, isPair, marks, stray, strays, valueAt } from "./fields.js";
import { dotted, isTable, set, worded } from "./paths.js";
import { change } from "./store.js";

const ROWS_AT_ONCE = 50;
const WIDEST_BOX = 16;
// The keys that show before "More". Any other shows once it has a value or a fault.
const USUAL = {
  segments: ["time", "speed", "torque"],
  moves: ["distance", "time", "law", "pause"],
  mechanism: ["type", "mass", "diameter", "lead", "radius", "inertia", "friction", "efficiency"],
  bodies: ["shape", "mass", "diameter", "count"],
  trace: ["at", "window"],
};
const SINGULAR = { bodies: "body" };

// What the user has unfolded, by key. It outlives a redraw.
const unfolded = new Map();

export function section(key, title, isOpen, ...content) {
  const onclick = () => unfolded.set(`section:${key}`, !details.open);
  const details = el(
    "details",
    { class: "section holds", "data-key": key, open: unfolded.get(`section:${key}`) ?? isOpen },
    el("summary", { id: `section:${key}`, onclick }, title),
    marks(),
    content,
  );
  return details;
}

/** `content`, with a button beside `others` that shows the fields of the class "extra". */
export function withMore(key, label, content, ...others) {
  const show = (isShown) => {
    unfolded.set(key, isShown);
    content.classList.toggle("more", isShown);
    more.setAttribute("aria-expanded", String(isShown));
    more.textContent = `${isShown ? "Fewer" : "More"} ${label}`;
  };
  const more = button("", () => show(!unfolded.get(key)), { class: "link", id: `more:${key}` });
  show(unfolded.get(key) ?? false);
  return [content, el("div", { class: "actions" }, others, content.querySelector(".extra") && more)];
}

const isList = (schema) => schema.type === "array" && schema.items.type === "object";
const listName = (path) => path.findLast((step) => typeof step === "string");
const itemName = (path) => SINGULAR[path.at(-1)] ?? path.at(-1).replace(/s$/, "");

function isExtra(path, key) {
  const usual = USUAL[listName(path)];
  return usual !== undefined && !usual.includes(key) && valueAt([...path, key]) === undefined;
}

/** The fields of a table. `shows(key)` can leave out keys that stand elsewhere or do not apply. */
export function group(path, schema, owner, shows = () => true) {
  if (!isTable(valueAt(path) ?? {})) return stray(path);
  const entries = Object.entries(schema.properties).filter(([key]) => shows(key));
  const fields = entries
    .filter(([, own]) => !isList(own))
    .map(([key, own]) => field([...path, key], own, owner, isExtra(path, key) ? "extra" : ""));
  const lists = entries
    .filter(([, own]) => isList(own))
    .map(([key, own]) => [el("h3", {}, worded(key)), cards([...path, key], own, shows)]);
  return [
    withMore(dotted(path), "fields", el("div", { class: "grid" }, fields, strays(path, schema))),
    lists,
  ];
}

function editList(path, edit, focus) {
  change((work) => {
    const items = valueAt(path) ?? [];
    edit(items);
    // Without segments or moves, the list still says how the cycle is given.
    set(work.job, path, items.length || ["segments", "moves"].includes(path.at(-1)) ? items : undefined);
  });
  const row = document.querySelector(`[data-key="${CSS.escape(dotted([...path, focus.index]))}"]`);
  const target = row?.querySelector(focus.on) ?? row?.querySelector(".row-tools button:enabled");
  (target ?? byId(idOf(path, ":add"))).focus();
}

const FIRST_FIELD = ":is(td, .field):not(.extra) :is(input, select)";

function rowTools(path, index, owner) {
  const tool = (sign, name, edit, focus, disabled = false) =>
    button(sign, () => editList(path, edit, focus), {
      class: name.split(" ")[0],
      title: name,
      "aria-label": `${owner}: ${name}`,
      disabled,
    });
  const raise = (items) => items.splice(index - 1, 0, ...items.splice(index, 1));
  const copy = (items) => items.splice(index, 0, structuredClone(items[index]));
  return el(
    "span",
    { class: "row-tools" },
    tool("↑", "move up", raise, { index: index - 1, on: ".move:enabled" }, index === 0),
    tool("+", "duplicate", copy, { index: index + 1, on: FIRST_FIELD }),
    tool("×", "remove", (items) => items.splice(index, 1), { index, on: ".remove" }),
  );
}

/** `draw(indexes, buttons)` lays out the rows. A long list shows its first ones. */
function list(path, draw) {
  const items = valueAt(path) ?? [];
  if (!Array.isArray(items) || !items.every(isTable)) return stray(path);
  const key = dotted(path);
  const count = Math.min(items.length, unfolded.get(`rows:${key}`) ?? ROWS_AT_ONCE);
  const add = () => editList(path, (all) => all.push({}), { index: items.length, on: FIRST_FIELD });
  const showNext = () => {
    unfolded.set(`rows:${key}`, count + 4 * ROWS_AT_ONCE);
    byId("editor").dispatchEvent(new Event("redraw"));
  };
  const last =
    count < items.length
      ? button(`Show more of the ${items.length}`, showNext, { id: idOf(path, ":add") })
      : button(`Add ${itemName(path)}`, add, { id: idOf(path, ":add") });
  return el("div", { class: "holds", "data-key": key }, draw([...Array(count).keys()], last), marks());
}

export function cards(path, schema, shows) {
  const card = (index) => {
    const owner = `${worded(itemName(path))} ${index + 1}`;
    return el(
      "div",
      { class: "card holds", "data-key": dotted([...path, index]) },
      el("div", { class: "card-head" }, el("h4", {}, owner), rowTools(path, index, owner)),
      group([...path, index], schema.items, owner, shows),
      marks(),
    );
  };
  return list(path, (indexes, last) => [indexes.map(card), el("div", { class: "actions" }, last)]);
}

/** A table with a row for each of `rows`: {path, head, owner, tools, schemas}. */
export function sheet(rows, schema, usual) {
  const keys = Object.keys(schema.properties);
  const isUsed = (key) =>
    usual.includes(key) || rows.some((row) => valueAt([...row.path, key]) !== undefined);
  const classes = keys.map(
    (key) => `${isUsed(key) ? "" : "extra"} ${isPair(schema.properties[key]) ? "double" : key}`,
  );
  const cell = ({ path, owner, schemas }, key) =>
    control([...path, key], schemas?.[key] ?? schema.properties[key], `${owner}: ${worded(key)}`);
  const body = (row) =>
    el(
      "tbody",
      { class: `holds ${row.isExtra ? "extra" : ""}`, "data-key": dotted(row.path) },
      el(
        "tr",
        {},
        el("th", { scope: "row" }, row.head),
        keys.map((key, at) => el("td", { class: classes[at] }, cell(row, key))),
        el("td", { class: "tools" }, row.tools),
      ),
      el("tr", {}, el("td", { colspan: keys.length + 2 }, strays(row.path, schema), marks())),
    );
  const headers = keys.map((key, at) => el("th", { class: classes[at], scope: "col" }, worded(key)));
  const head = el("thead", {}, el("tr", {}, el("td"), headers, el("td")));
  const table = el("table", {}, head, rows.map(body));
  // The table scrolls sideways before it cuts off a figure's unit.
  for (const box of table.querySelectorAll("input")) {
    box.style.minWidth = `calc(${Math.min(box.value.length, WIDEST_BOX)}ch + 4px)`;
  }
  return el("div", { class: "sheet" }, table);
}

export function rows(path, schema) {
  const row = (index) => {
    const owner = `${worded(itemName(path))} ${index + 1}`;
    return { path: [...path, index], head: String(index + 1), owner, tools: rowTools(path, index, owner) };
  };
  return list(path, (indexes, last) =>
    withMore(dotted(path), "columns", sheet(indexes.map(row), schema.items, USUAL[path.at(-1)]), last),
  );
}

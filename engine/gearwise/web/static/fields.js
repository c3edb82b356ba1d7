// One key of the job as a control, chosen by the key's schema. What is typed is stored as typed.

import { setup } from "./api.js";
import { button, el, menu } from "./dom.js";
import { dotted, get, worded } from "./paths.js";
import { state, write } from "./store.js";

export const valueAt = (path) => get(state.work.job, path);
export const typesOf = (schema) => [schema.type ?? []].flat();
export const isPair = (schema) => typesOf(schema).includes("array") && schema.maxItems === 2;
export const idOf = (path, part = "") => `key:${dotted(path)}${part}`;

/** Where the messages go that belong to the nearest element of the class "holds". */
export const marks = () => el("div", { class: "marks" });

/** Whether a control can show the value without losing any of it. */
export function fits(schema, value) {
  const isPlain = (item) => typeof item !== "object";
  return (
    isPlain(value) || (isPair(schema) && Array.isArray(value) && value.length === 2 && value.every(isPlain))
  );
}

/** A curve's pairs as the one line of text that the engine takes as well. */
function asCurveText(schema, value) {
  const isPoint = (point) => Array.isArray(point) && point.length === 2 && point.every((x) => typeof x !== "object");
  const isCurve = schema["x-curve"] && Array.isArray(value) && value.length && value.every(isPoint);
  return isCurve ? value.map((point) => point.join(": ")).join("; ") : value;
}

/** A number only where the key takes one, and it reads back the same. The engine parses the rest. */
function stored(text, schema) {
  const takesNumber = typesOf(schema).some((type) => type === "number" || type === "integer");
  const figure = Number(text);
  if (!text.trim()) return undefined;
  return takesNumber && Math.abs(figure) < 1e15 && String(figure) === text.trim() ? figure : text;
}

function unitOf(schema) {
  const turns = setup.rotary.includes(valueAt(["mechanism", "type"]));
  const unit = (turns && schema["x-rotary-unit"]) || schema["x-unit"] || "";
  return (state.view.units === "imperial" && setup.imperial[unit]) || unit;
}

function textBox(value, attributes) {
  const quiet = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  return el("input", { type: "text", value: String(value ?? ""), ...quiet, ...attributes });
}

function choicesOf(schema, value) {
  const truths =
    schema.type === "boolean"
      ? [
          [true, "yes"],
          [false, "no"],
        ]
      : undefined;
  const listed = schema.choices ?? schema.enum?.map((choice) => [choice, choice]) ?? truths;
  if (!listed) return undefined;
  const choices = [[undefined, schema.blank ?? ""], ...listed];
  return choices.some(([choice]) => choice === value) ? choices : [...choices, [value, String(value)]];
}

/** Two boxes. The second may stay empty if the key also takes a single figure. */
function pair(path, schema, label, shared) {
  const given = [valueAt(path)].flat();
  const maySingle = typesOf(schema).length > 1;
  const oninput = ({ target }) => {
    const [from, to] = boxes.map((box) => stored(box.value, schema.items));
    const isSingle = to === undefined && (maySingle || from === undefined);
    write(path, isSingle ? from : [from ?? "", to ?? ""], { field: target.id });
  };
  const unit = unitOf(schema.items);
  const boxes = [0, 1].map((end) =>
    textBox(given[end], {
      id: idOf(path, end ? ":to" : ""),
      "data-key": dotted([...path, end]),
      "aria-label": end ? `${label}, to` : label,
      placeholder: end && maySingle ? "same" : unit,
      title: shared.title,
      oninput,
    }),
  );
  return el("span", { class: "pair", "data-key": dotted(path) }, boxes[0], el("span", {}, "to"), boxes[1]);
}

/**
 * The forms may add to a schema: `choices` to offer, what an empty control stands for as `blank`,
 * and `reshapes` if other fields depend on this one.
 */
export function control(path, schema, label) {
  const value = asCurveText(schema, valueAt(path));
  const shared = { id: idOf(path), "data-key": dotted(path), "aria-label": label, title: schema.description };
  const how = { field: shared.id, reshaped: Boolean(schema.reshapes) };
  if (!fits(schema, value)) return strayValue(path);
  if (isPair(schema)) return pair(path, schema, label, shared);
  const choices = choicesOf(schema, value);
  if (choices) return menu(choices, value, (choice) => write(path, choice, how), shared);
  const oninput = ({ target }) => write(path, stored(target.value, schema), how);
  const list = path.at(-1) === "model" && `models:${path[0] === "parts" ? path[1] : path[0]}`;
  return textBox(value, { ...shared, placeholder: schema.blank ?? unitOf(schema), list, oninput });
}

/** `owner` tells the field from its namesakes, for those who do not see where it stands. */
export function field(path, schema, owner = "", classes = "") {
  const name = worded(path.at(-1));
  return el(
    "div",
    { class: `field holds ${classes}` },
    el("label", { for: idOf(path) }, name),
    control(path, schema, owner ? `${owner}: ${name}` : name),
    marks(),
  );
}

function strayValue(path) {
  const key = dotted(path);
  const remove = () => write(path, undefined, { said: `${key} is removed.` });
  return el(
    "span",
    { class: "stray", "data-key": key },
    el("code", {}, JSON.stringify(valueAt(path))),
    button("Remove", remove, { id: idOf(path), "aria-label": `Remove ${key}` }),
  );
}

/** What a file holds and no control is made for, such as a misspelt key. It stays until removed. */
export function stray(path) {
  const label = el("label", { for: idOf(path) }, path.at(-1));
  return el("div", { class: "field wide holds" }, label, strayValue(path), marks());
}

export function strays(path, schema) {
  const keys = Object.keys(valueAt(path) ?? {}).filter((key) => !Object.hasOwn(schema.properties, key));
  return keys.map((key) => stray([...path, key]));
}

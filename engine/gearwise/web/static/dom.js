// Building elements. A string always becomes a text node, so no text is ever read as markup.

const NAMESPACES = {
  html: "http://www.w3.org/1999/xhtml",
  svg: "http://www.w3.org/2000/svg",
  math: "http://www.w3.org/1998/Math/MathML",
};

const isAbsent = (value) => value === undefined || value === null || value === false;
const nodes = (children) => children.flat(Infinity).filter((c) => !isAbsent(c) && c !== "");

const maker =
  (namespace) =>
  (tag, attributes = {}, ...children) => {
    const element = document.createElementNS(NAMESPACES[namespace], tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (typeof value === "function") element.addEventListener(name.slice(2), value);
      else if (!isAbsent(value)) element.setAttribute(name, value === true ? "" : value);
    }
    element.append(...nodes(children));
    return element;
  };

export const el = maker("html");
export const svg = maker("svg");
export const math = maker("math");
export const byId = (id) => document.getElementById(id);

export function button(text, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, text);
}

/** `choices` are [value, text] pairs. `choose` gets the value, whatever its type. */
export function menu(choices, chosen, choose, attributes = {}) {
  const onchange = (event) => choose(choices[event.target.selectedIndex][0]);
  const options = choices.map(([value, text]) => el("option", { selected: value === chosen }, text));
  return el("select", { onchange, ...attributes }, options);
}

/** Replace what an element holds. The focus and the caret move to the successor of their element. */
export function fill(element, ...children) {
  const active = element.contains(document.activeElement) ? document.activeElement : null;
  const { scrollTop } = element;
  const caret = active && [active.selectionStart, active.selectionEnd];
  element.replaceChildren(...nodes(children));
  element.scrollTop = scrollTop;
  const successor = active?.id && byId(active.id);
  if (!successor) return;
  successor.focus({ preventScroll: true });
  if (successor.type === "text" && caret[0] !== undefined) successor.setSelectionRange(...caret);
}

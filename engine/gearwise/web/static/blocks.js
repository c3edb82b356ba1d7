// An answer's blocks as elements. The server words and rounds every figure.

import { act } from "./actions.js";
import { button, el, math } from "./dom.js";
import { drawPlots } from "./plots.js";

const mathTree = (node) =>
  typeof node === "string" ? node : math(node[0], node[1], node.slice(2).map(mathTree));

function bar({ share, text, tone }) {
  const filled = el("span", { class: tone });
  filled.style.width = `${100 * Math.min(Math.max(share, 0), 1)}%`;
  return el("span", { class: "utilization" }, el("span", { class: "bar" }, filled), el("span", {}, text));
}

const INLINES = {
  bar,
  status: ({ text, tone }) => el("span", { class: `status ${tone}` }, text),
  toned: ({ text, tone }) => el("span", { class: tone }, text),
  aside: ({ text }) => el("small", {}, text),
  formula: ({ pieces }) =>
    el(
      "span",
      { class: "formula" },
      pieces.map((piece) => [mathTree(piece), el("wbr")]),
    ),
  action: ({ text, label, action }) =>
    button(text, () => act(action), {
      class: action.kind === "apply" ? "small" : "link",
      "aria-label": label,
      id: action.kind === "all" && "show-all",
    }),
};

function inline(item) {
  return Array.isArray(item) ? item.map(inline) : typeof item === "string" ? item : INLINES[item.type](item);
}

function table({ title, headers, rows, figures, marked }) {
  const aligned = (column) => figures.includes(column) && "figure";
  const row = (cells, at) => {
    const opens = cells.flat().find((cell) => cell.action?.kind === "explain");
    const onclick = opens && ((event) => event.target.closest("button") || act(opens.action));
    const classes = [marked.includes(at) && "marked", opens && "opens"].filter(Boolean).join(" ");
    return el(
      "tr",
      { class: classes, onclick },
      cells.map((cell, column) => el("td", { class: aligned(column) }, inline(cell))),
    );
  };
  const head = headers.map((header, column) =>
    el("th", { scope: "col", class: aligned(column) }, inline(header)),
  );
  const whole = el(
    "table",
    { "aria-label": title || null },
    head.length > 0 && el("thead", {}, el("tr", {}, head)),
    el("tbody", {}, rows.map(row)),
  );
  return [title && el("h2", {}, title), el("div", { class: "scrolls" }, whole)];
}

const BLOCKS = {
  table,
  plots: drawPlots,
  heading: ({ text }) => el("h2", {}, text),
  line: ({ content, tone }) => el("p", { class: tone }, inline(content)),
  items: ({ title, items }) => [
    el("h2", {}, title),
    el(
      "ul",
      {},
      items.map((item) => el("li", {}, inline(item))),
    ),
  ],
  figures: ({ pairs }) =>
    el(
      "dl",
      {},
      pairs.map(([name, text]) => el("div", {}, el("dt", {}, name), el("dd", {}, text))),
    ),
  step: ({ title, blocks }) =>
    el("section", { class: "step" }, el("h3", {}, inline(title)), drawBlocks(blocks)),
};

export const drawBlocks = (blocks) => blocks.map((block) => BLOCKS[block.type](block));

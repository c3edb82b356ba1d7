// The form of what is searched: the command line's options, which are no part of the job.

import { setup } from "./api.js";
import { button, el, menu } from "./dom.js";
import { pick } from "./files.js";
import { section } from "./forms.js";
import { catalogs, chosenRules, isSearched, procedures, ruleSets } from "./library.js";
import { change, state } from "./store.js";


const choose = (options) => change((work) => Object.assign(work.search, options));

function labelled(id, label, choices, chosen, then) {
  return el("div", { class: "field" }, el("label", { for: id }, label), menu(choices, chosen, then, { id }));
}

function tick(id, label, checked, then) {
  const onchange = ({ target }) => then(target.checked);
  return el("label", { class: "tick" }, el("input", { type: "checkbox", id, checked, onchange }), label);
}

function removal({ id, name }) {
  const remove = (work) => (work.files = work.files.filter((file) => file.id !== id));
  return button("Remove", () => change(remove, { said: `${name} is removed.` }), {
    class: "link",
    "aria-label": `Remove ${name}`,
  });
}

function catalogsOf({ id: kind, plural, isSelectable }) {
  const row = (catalog) => {
    const others = state.work.search.off.filter((id) => id !== catalog.id);
    const toggle = (isOn) => choose({ off: isOn ? others : [...others, catalog.id] });
    const label = `${catalog.name} (${catalog.rows})`;
    return el(
      "div",
      { title: catalog.title },
      tick(`catalog:${catalog.id}`, label, isSearched(catalog), toggle),
      catalog.isOwn && removal(catalog),
    );
  };
  const listed = catalogs().filter((catalog) => catalog.kind === kind);
  const legend = el("legend", {}, isSelectable ? plural : `${plural}, for the train`);
  return listed.length > 0 && el("fieldset", { class: "ticks" }, legend, listed.map(row));
}

export function searchSection() {
  const { kind, makerOnly } = state.work.search;
  const rules = [["", "Each catalog's own"], ...procedures().map(({ id, name }) => [id, name])];
  const kinds = setup.kinds.filter(({ isSelectable }) => isSelectable).map(({ id, title }) => [id, title]);
  const chooseKind = (chosen) => {
    state.view.model = "";
    choose({ kind: chosen, rules: "" });
  };
  return section(
    "?search",
    "Catalogs and rules",
    true,
    el(
      "div",
      { class: "grid" },
      labelled("kind", "Select a", kinds, kind, chooseKind),
      labelled("rules", "Judge by", rules, chosenRules()[0]?.id ?? "", (id) => choose({ rules: id })),
    ),
    tick("maker-only", "Only the maker's checks, without our good-practice ones", makerOnly, (isOn) =>
      choose({ makerOnly: isOn }),
    ),
    setup.kinds.map(catalogsOf),
    ruleSets()
      .filter(({ isOwn }) => isOwn)
      .map((file) => el("div", {}, `Rule file ${file.name} `, removal(file))),
    el(
      "div",
      { class: "actions" },
      button("Add catalog or rule file…", () => pick("catalog"), { id: "pick-catalog" }),
    ),
  );
}

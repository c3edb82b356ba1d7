// The right side: tabs, and for the one that is open, the answer to the work as it stands.

import { drawBlocks } from "./blocks.js";
import { button, byId, el, fill, menu } from "./dom.js";
import { welcome } from "./examples.js";
import { Feed } from "./result-cache.js";
import { fieldOf, goTo, labelOf, remark } from "./field-errors.js";
import { placeOf, wordsOf } from "./notice.js";
import { auditSubjects } from "./questions.js";
import { look, state } from "./store.js";

const TABS = {
  select: "Selection",
  explain: "Calculation",
  compare: "Makers",
  train: "Train",
  accuracy: "Accuracy",
  audit: "Audit",
};
const TYPING_PAUSE_MS = 200;
const MOST_FAULTS = 20;

const feeds = Object.fromEntries(
  Object.keys(TABS).map((view) => [view, new Feed(view, () => showResults(true))]),
);
let timer, drawn, drawnTab;

const isEmpty = () => !Object.keys(state.work.job).length;
// An audit says nothing of the job, so the selection goes on checking it.
const judge = () => feeds[state.view.tab === "audit" ? "select" : state.view.tab];

function faultList(title, tone, faults) {
  const line = (fault, at) => {
    const place = fault.key?.startsWith("?") ? "" : placeOf(fault);
    const field = fieldOf(fault);
    const link =
      field &&
      place &&
      button(labelOf(field, fault) ?? place, () => goTo(fault.key), { class: "link", id: `${tone}:${at}` });
    return el("li", {}, place && [link || el("b", {}, place), ": "], wordsOf(fault));
  };
  const more = faults.length > MOST_FAULTS && el("li", {}, `And ${faults.length - MOST_FAULTS} more.`);
  const lines = el("ul", {}, faults.slice(0, MOST_FAULTS).map(line), more);
  return faults.length > 0 && el("div", { class: `box ${tone}` }, el("h2", {}, title), lines);
}

function retry() {
  for (const feed of Object.values(feeds)) feed.retry();
  showResults(true);
}

function showSummary() {
  const outcome = isEmpty() ? { answer: { summary: "No job yet.", tone: "" } } : judge().current;
  const count = outcome?.faults?.length;
  const failure = count && `No result: ${count === 1 ? "1 fault" : `${count} faults`} to mend.`;
  byId("summary").textContent = outcome?.passing
    ? "No result."
    : failure || (outcome?.answer.summary ?? "Calculating…");
  byId("summary").className = count ? "fail" : (outcome?.answer.tone ?? "");
  if (outcome) remark(outcome.faults ?? [], outcome.answer?.warnings ?? []);
}

function auditMenu() {
  const label = ({ role, name, title }) => `${role === "rules" ? "Rules" : "Catalog"} ${name}: ${title}`;
  const choices = [["", "Choose…"], ...auditSubjects().map((item) => [item.value, label(item)])];
  const chooser = menu(choices, state.view.subject, (subject) => look({ subject }), { id: "subject" });
  return el(
    "div",
    { class: "field" },
    el("label", { for: "subject" }, "Rule set or catalog to audit"),
    chooser,
  );
}

function showPanel(isIdle) {
  const { tab } = state.view;
  const outcome = isIdle ? {} : feeds[tab].current;
  const answer = byId("answer");
  // An answer to an earlier question stays in sight while one types, faded and out of reach.
  const shown = isIdle ? null : (outcome?.answer ?? (tab === drawnTab ? drawn : null));
  if (shown !== drawn || tab !== drawnTab || isIdle) {
    fill(answer, isIdle && tab !== "audit" ? welcome() : shown && drawBlocks(shown.blocks));
  }
  if (tab !== drawnTab) byId("panel").scrollTop = 0;
  [drawn, drawnTab] = [shown, tab];
  answer.dataset.state = isIdle ? "idle" : outcome?.answer ? "current" : outcome ? "faulty" : "pending";
  answer.ariaBusy = String(!outcome);
  answer.inert = Boolean(outcome?.faults);
  const toBest = () => {
    look({ model: "" });
    byId("panel").focus();
  };
  const isPicked = tab === "explain" && state.view.model && !isIdle;
  fill(
    byId("controls"),
    tab === "audit" && auditMenu(),
    isPicked && button("Explain the best part instead", toBest, { class: "link", id: "to-best" }),
  );
  byId("faults").classList.toggle("old", !outcome);
  if (!outcome) return;
  fill(
    byId("faults"),
    faultList(shown ? "The result below is out of date" : "To mend", "fail", outcome.faults ?? []),
    outcome.passing && button("Try again", retry, { id: "retry" }),
    faultList("Warnings", "doubt", outcome.answer?.warnings ?? []),
  );
}

/** Show what is known at once, and ask for the rest: now, or when the typing pauses. */
export function showResults(now) {
  const { tab, subject } = state.view;
  const isIdle = tab === "audit" ? !auditSubjects().some(({ value }) => value === subject) : isEmpty();
  for (const view of Object.keys(TABS)) {
    Object.assign(byId(`tab:${view}`), {
      ariaSelected: String(view === tab),
      tabIndex: view === tab ? 0 : -1,
    });
  }
  byId("panel").setAttribute("aria-labelledby", `tab:${tab}`);
  showSummary();
  showPanel(isIdle);
  const update = () => {
    if (!isEmpty()) judge().update();
    if (!isIdle) feeds[tab].update();
  };
  clearTimeout(timer);
  timer = setTimeout(update, now ? 0 : TYPING_PAUSE_MS);
}

export function startResults() {
  const views = Object.keys(TABS);
  const tab = (view) =>
    button(TABS[view], () => look({ tab: view }), {
      role: "tab",
      id: `tab:${view}`,
      "aria-controls": "panel",
    });
  fill(byId("tabs"), views.map(tab));
  byId("tabs").addEventListener("keydown", (event) => {
    const at = views.indexOf(state.view.tab);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % views.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    look({ tab: views.at(next) });
    byId(`tab:${views.at(next)}`).focus();
  });
  showResults(true);
}

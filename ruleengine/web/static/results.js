// The result, its trace, the comparison and the sizing. None may outlive the inputs that it answers.

import { ask, errorBox, latest } from "./api.js";
import { openSource } from "./clauses.js";
import { byId, element, parsed, setOptions, unlinked } from "./dom.js";
import { showDrawings } from "./drawing.js";
import { showInputErrors, showNeeded } from "./form.js";
import { isBlank, state } from "./state.js";
import { say } from "./words.js";

// The trace takes longer than the verdict, so it waits for a pause in the typing.
const PAUSE_MS = 400;
const PANES = ["summary", "trace", "comparison", "status", "drawing"];
let edits = 0;
let pause;
let sources = {};

function fill(id, ...children) {
  byId(id).replaceChildren(...children);
  byId(id).classList.remove("stale");
}

const hint = (text) => element("p", { className: "hint" }, say(text));

function showStatus(tone, text) {
  Object.assign(byId("status"), { className: tone, textContent: text });
}

export function refuse(error) {
  showInputErrors(error.errors ?? []);
  showStatus("error", error.errors?.some((each) => each.input) ? say("No result: correct the input.") : error.message);
  for (const id of ["summary", "comparison"]) fill(id, errorBox(error));
  fill("trace");
}

// An answer counts only if nothing was edited since it was asked for.
function current(route, more, show, fail) {
  let askedAt;
  const ifCurrent = (then) => (found) => askedAt === edits && then(found);
  return latest(() => ((askedAt = edits), ask(route, more())), ifCurrent(show), ifCurrent(fail));
}

const check = current("check", () => ({ detail: "short" }), (answer) => {
  showInputErrors([]);
  showNeeded(answer);
  showDrawings(answer);
  if (!answer.has_checks || isBlank(state.case)) {
    const invitation = say("Fill in the data, with at least one load. The result follows as you type.");
    fill("summary", element("p", { className: "hint" }, invitation));
    fill("trace");
    if (state.view === "compare") fill("comparison", element("p", { className: "hint" }, invitation));
    return showStatus("", invitation);
  }
  fill("summary", unlinked(answer.html));
  showStatus(answer.verdict, byId("summary").querySelector(".banner").textContent);
  pause = setTimeout(showDetail, PAUSE_MS);
}, refuse);

const trace = current("check", () => ({ detail: "full" }), (answer) => {
  const whole = parsed(answer.html);
  const blocks = [...whole.firstElementChild.children];
  const working = blocks.slice(blocks.findIndex((each) => each.matches(".signatures")) + 1);
  sources = answer.sources;
  for (const step of working.filter((each) => each.dataset.step in sources)) {
    step.firstChild.append(element("button", { className: "link source" }, say("source")));
  }
  fill("trace", element("h1", {}, say("Every step")), ...working);
}, refuse);

const compare = current("compare", () => ({ other: state.other }),
  (answer) => fill("comparison", parsed(answer.html)), (error) => fill("comparison", errorBox(error)));

export function showDetail() {
  if (state.view === "result" && byId("trace").matches(".stale")) trace();
  if (state.view !== "compare") return;
  if (state.other) compare();
  else fill("comparison", hint("Choose a second code to see what differs, and why."));
}

export function invalidate() {
  edits += 1;
  clearTimeout(pause);
  for (const id of PANES) byId(id).classList.add("stale");
  if (!byId("find").disabled) fill("sizing");
  byId("use").hidden = true;
}

export function recalculate() {
  invalidate();
  check();
}

export function offerSizing(choose, use) {
  const families = choose?.families ?? [];
  setOptions(byId("family"), [["", say("Same family")], ["all", say("All families")], ...families.map((each) => [each, each])]);
  byId("family").hidden = !families.length;
  byId("find").disabled = !choose;
  fill("sizing", ...(choose ? [] : [hint("This procedure has nothing to choose.")]));
  const size = current("design", () => ({ families: [byId("family").value].filter(Boolean) }), ({ html, values }) => {
    fill("sizing", parsed(html));
    const chosen = Object.values(values);
    Object.assign(byId("use"), { hidden: !chosen.length, textContent: `${say("Use")} ${chosen}`, onclick: () => use(values) });
  }, (error) => fill("sizing", errorBox(error)));
  byId("find").onclick = () => (fill("sizing", hint("Working…")), size());
}

byId("trace").onclick = ({ target }) => {
  if (target.matches(".source")) openSource(...sources[target.closest(".step").dataset.step]);
};

// Joins the choices at the top of the page to the form and the views.

import { ask, latest, post, send } from "./api.js";
import { showClauses } from "./clauses.js";
import { byId, download, setOptions } from "./dom.js";
import { buildForm, showNeeded } from "./form.js";
import { invalidate, offerSizing, recalculate, refuse, showDetail } from "./results.js";
import { emptyCase, remember, state } from "./state.js";
import { say, translatePage } from "./words.js";

let shelf;

function edited() {
  remember();
  recalculate();
  if (state.view === "text") showText();
}

const loadForm = latest(() => ask("form"), (description) => {
  if (description.procedure !== state.case.procedure) switchProcedure(description.procedure);
  setOptions(byId("procedure"), Object.entries(description.procedures), description.procedure);
  buildForm(description, edited);
  offerSizing(description.choose, (values) => replaceCase({ ...state.case, inputs: { ...state.case.inputs, ...values } }));
  edited();
  if (state.view === "clauses") showClauses();
}, refuse);

function showCase() {
  invalidate();
  byId("status").textContent = say("Working…");
  byId("form").replaceChildren();
  const [code] = state.case.code.split("+");
  const sets = shelf.rule_sets.map(({ name, title }) => [name, title]);
  const codes = sets.filter(([name]) => !name.includes("+"));
  // A rule set that this server lacks stays chosen, so that its error is shown and nothing else is run in its place.
  setOptions(byId("code"), codes.some(([name]) => name === code) ? codes : [[code, code], ...codes], code);
  setOptions(byId("annex"), [[code, say("none")], ...sets.filter(([name]) => name.startsWith(`${code}+`))], state.case.code);
  setOptions(byId("other"), [["", ""], ...sets.map(([name, title]) => [name, `${name}: ${title}`])], state.other);
  byId("title").value = state.case.title;
  byId("undo").hidden = !state.previous;
  const extras = ["load_cases", "overrides", "inputs_for", "project"].filter((key) => Object.keys(state.case[key]).length);
  byId("extras").textContent = extras.length ? `${say("The case file also holds")}: ${extras.join(", ")}` : "";
  remember();
  loadForm();
}

function switchProcedure(procedure) {
  const { code } = state.case;
  state.byProcedure[state.case.procedure] = state.case;
  state.case = { ...(state.byProcedure[procedure] ?? emptyCase(code, procedure)), code };
  byId("title").value = state.case.title;
}

function replaceCase(found) {
  Object.assign(state, { previous: state.case, draft: null });
  state.case = { ...structuredClone(found), code: found.code || state.case.code };
  showCase();
}

async function openFile(contents) {
  const { case: found } = await (await post("open", contents)).json();
  const { procedure } = await ask("form", { case: { ...found, code: found.code || state.case.code } });
  if (procedure !== found.procedure) throw new Error(`${say("This code has no such procedure")}: ${found.procedure}`);
  replaceCase(found);
}

const showText = latest(() => ask("save"), ({ text }) => (byId("text").value = state.draft ?? text), refuse);

function showView(view) {
  state.view = view;
  remember();
  for (const tab of byId("tabs").children) {
    tab.setAttribute("aria-current", tab.dataset.view === view);
    byId(`view-${tab.dataset.view}`).hidden = tab.dataset.view !== view;
  }
}

const fileName = () => state.case.title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || state.case.procedure;

function on(target, event, handle) {
  (typeof target === "string" ? byId(target) : target).addEventListener(event, (happened) => {
    byId("notice").textContent = "";
    return handle(happened.target);
  });
}

async function start() {
  translatePage();
  byId("language").value = state.language;
  byId("all").checked = state.showsAll;
  showView(state.view);
  shelf = await ask("start", { case: {} });
  const examples = Object.entries(shelf.examples);
  setOptions(byId("example"), [["", `${say("Examples")}…`], ...examples.map(([name, each]) => [name, `${each.title} (${name})`])]);
  state.case ??= emptyCase(shelf.examples.column?.code ?? shelf.rule_sets[0].name, "");
  showCase();
}

on("language", "change", ({ value }) => ((state.language = value), start()));
for (const id of ["code", "annex"]) on(id, "change", ({ value }) => ((state.case.code = value), showCase()));
on("procedure", "change", ({ value }) => (switchProcedure(value), showCase()));
on("title", "input", ({ value }) => ((state.case.title = value), edited()));
on("example", "change", ({ value }) => value && replaceCase(shelf.examples[value]));
on("example", "blur", (select) => (select.value = ""));
on("new", "click", () => replaceCase(emptyCase(state.case.code, state.case.procedure)));
on("undo", "click", () => replaceCase(state.previous));
on("open", "click", () => byId("file").click());
on("file", "change", (input) => input.files[0] && openFile(input.files[0]).finally(() => (input.value = "")));
on("save", "click", async () => download(new Blob([(await ask("save")).text]), `${fileName()}.toml`));
on("text", "input", ({ value }) => ((state.draft = value), remember()));
on("apply", "click", () => openFile(byId("text").value));
on("filter", "input", () => showNeeded());
on("all", "change", ({ checked }) => ((state.showsAll = checked), remember(), showNeeded()));
on("other", "change", ({ value }) => ((state.other = value), edited()));
on("search", "input", showClauses);
for (const tab of byId("tabs").children) {
  on(tab, "click", () => {
    showView(tab.dataset.view);
    ({ clauses: showClauses, text: showText }[state.view] ?? showDetail)();
  });
}
for (const button of document.querySelectorAll("[data-format]")) {
  on(button, "click", async () => {
    const { format } = button.dataset;
    button.disabled = true;
    const response = await send("report", { format, detail: document.getElementById("length").value }).finally(() => (button.disabled = false));
    download(await response.blob(), `${fileName()}.${format}`);
  });
}
addEventListener("unhandledrejection", ({ reason }) => {
  byId("notice").textContent = reason.message;
  byId("notice").scrollIntoView();
});

start();

// Joins the choices at the top of the page to the form and the views.

import { ask, latest, post, send } from "./api.js";
import { showClauses } from "./clauses.js";
import { byId, download, fileName, on, setOptions } from "./dom.js";
import { buildForm, showNeeded } from "./form.js";
import { startJob, takeCase, takeIntoJob } from "./job/main.js";
import { invalidate, offerSizing, recalculate, refuse, showDetail } from "./results.js";
import { emptyCase, isBlank, remember, state } from "./state.js";
import { showTasks, switchProcedure } from "./tasks.js";
import { say, translatePage } from "./words.js";

let shelf;
// What the user does first waits for the server's first answer.
let markStarted;
const started = new Promise((resolve) => (markStarted = resolve));

function edited() {
  remember();
  recalculate();
  if (state.view === "text") showText();
}

const loadForm = latest(() => ask("form"), (description) => {
  if (description.procedure !== state.case.procedure) {
    // This code lacks the procedure. Its case is kept for a code that has it.
    state.byProcedure[state.case.procedure] = state.case;
    const { code } = state.case;
    state.case = { ...(state.byProcedure[description.procedure] ?? emptyCase(code, description.procedure)), code };
    byId("title").value = state.case.title;
  }
  if (description.tasks[state.task]?.procedure !== description.procedure) state.task = "";
  showTasks(description.tasks, choose);
  setOptions(byId("procedure"), Object.entries(description.procedures), description.procedure);
  buildForm(description, edited);
  offerSizing(description.choose, (values) => replaceCase({ ...state.case, inputs: { ...state.case.inputs, ...values } }, state.source, state.task, state.editing));
  edited();
  if (state.view === "clauses") showClauses();
}, refuse);

function labelToJob() {
  byId("to-job").textContent = state.editing ? say("Update in the job") : say("Add to the job");
}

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
  labelToJob();
  byId("undo").hidden = !state.previous;
  const extras = Object.entries({
    load_cases: say("load cases"), actions: say("actions"), overrides: say("overridden values"),
    inputs_for: say("inputs for one code"), project: say("project details"),
  }).filter(([key]) => Object.keys(state.case[key] ?? {}).length).map(([, words]) => words);
  byId("extras").textContent = extras.length ? `${say("The case file also holds")}: ${extras.join(", ")}` : "";
  remember();
  loadForm();
}

async function choose(procedure, task = "") {
  if (procedure !== state.case.procedure) {
    await switchProcedure(procedure);
    state.editing = null;
  }
  state.task = task;
  showCase();
}

function replaceCase(found, source = "", task = "", editing = null) {
  Object.assign(state, { editing, previous: state.case, previousSource: state.source, draft: null, source, task });
  state.case = { ...structuredClone(found), code: found.code || state.case.code };
  showCase();
}

async function openFile(contents, editing = null) {
  const { case: found, source } = await (await post("open", contents)).json();
  const { procedure } = await ask("form", { case: { ...found, code: found.code || state.case.code } });
  if (procedure !== found.procedure) throw new Error(`${say("This code has no such procedure")}: ${found.procedure}`);
  replaceCase(found, source, "", editing);
}

// All but one case file belongs to a whole structure.
async function openAny(files) {
  await started;
  const [first] = files;
  const isCase = files.length === 1 && /\.toml$/i.test(first.name);
  if (state.mode === "single" && isCase) return openFile(first);
  await showMode("job");
  return takeIntoJob(files);
}

const showText = latest(() => ask("save", { source: state.source }), ({ text }) => (byId("text").value = state.draft ?? text), refuse);

function showView(view) {
  state.view = view;
  remember();
  for (const tab of byId("tabs").children) {
    tab.setAttribute("aria-current", tab.dataset.view === view);
    byId(`view-${tab.dataset.view}`).hidden = tab.dataset.view !== view;
  }
}

const caseName = () => fileName(state.case.title, state.case.procedure);

async function start() {
  translatePage();
  byId("language").value = state.language;
  byId("all").checked = state.showsAll;
  byId("length").value = state.length;
  showView(state.view);
  const { language } = state;
  const answer = await ask("start", { case: {} });
  if (language !== state.language) return;
  shelf = answer;
  const examples = Object.entries(shelf.examples);
  setOptions(byId("example"), [["", `${say("Examples")}…`], ...examples.map(([name, each]) => [name, `${each.title} (${each.code})`])]);
  const code = shelf.rule_sets.some(({ name }) => name === state.chosenCode) ? state.chosenCode : shelf.default_code;
  if (!state.case || isBlank(state.case)) state.case = { ...(state.case ?? emptyCase(code, "")), code };
  showCase();
  showMode(state.mode);
  markStarted();
}

function showMode(mode) {
  state.mode = mode;
  remember();
  for (const each of byId("modes").children) each.setAttribute("aria-pressed", each.dataset.mode === mode);
  for (const id of ["single", "case-tools", "status"]) byId(id).hidden = mode !== "single";
  for (const id of ["job", "job-tools"]) byId(id).hidden = mode !== "job";
  labelToJob();
  if (mode === "job") return startJob(shelf, editInForm);
}

// `editing` says which case of the job the form holds.
function editInForm(found, editing, source = "", task = "") {
  replaceCase(found, source, task, editing);
  showMode("single");
}

for (const each of byId("modes").children) on(each, "click", () => started.then(() => showMode(each.dataset.mode)));
on("to-job", "click", () => (takeCase(), showMode("job")));
on("language", "change", ({ value }) => ((state.language = value), start()));
for (const id of ["code", "annex"]) on(id, "change", ({ value }) => ((state.case.code = state.chosenCode = value), showCase()));
on("procedure", "change", ({ value }) => choose(value));
on("length", "change", ({ value }) => ((state.length = value), remember()));
on("title", "input", ({ value }) => ((state.case.title = value), edited()));
on("example", "change", ({ value }) => value && replaceCase(shelf.examples[value]));
on("example", "blur", (select) => (select.value = ""));
on("new", "click", () => replaceCase(emptyCase(state.case.code, state.case.procedure), "", state.task));
on("undo", "click", () => replaceCase(state.previous, state.previousSource));
on("open", "click", () => byId("file").click());
on("file", "change", (input) => input.files[0] && openAny([...input.files]).finally(() => (input.value = "")));
on("save", "click", async () => download(new Blob([(await ask("save", { source: state.source })).text]), `${caseName()}.toml`));
on("text", "input", ({ value }) => ((state.draft = value), remember()));
on("apply", "click", () => openFile(byId("text").value, state.editing));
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
    const response = await send("report", { format, detail: state.length }).finally(() => (button.disabled = false));
    download(await response.blob(), `${caseName()}.${format}`);
  });
}
const hasFiles = (event) => event.dataTransfer.types.includes("Files");
addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
addEventListener("drop", (event) => hasFiles(event) && (event.preventDefault(), openAny([...event.dataTransfer.files])));
addEventListener("unhandledrejection", ({ reason }) => {
  byId("notice").textContent = reason.message;
  byId("notice").scrollIntoView();
});

start();

// The form of a procedure. It shows what the case uses or lacks, and the rest on request.

import { errorText } from "./api.js";
import { control } from "./controls.js";
import { byId, element } from "./dom.js";
import { described, fieldsOf } from "./labels.js";
import { state } from "./state.js";
import { say } from "./words.js";

let fields = new Map();
let first = [];
let last = { asked: [], needs: [], unused: [] };

export function buildForm(description, changed) {
  fields = new Map();
  last = { asked: [], needs: [], unused: [] };
  const { required, usual, signs = {} } = description.tasks[state.task] ?? description;
  const every = fieldsOf(description);
  const rows = (names) => names.map((name) => row(every.get(name), described(every.get(name), every), changed, signs[name]?.text));
  first = [...required, ...usual];
  const groups = [
    group(say("Required data"), rows(required)),
    group(say("Usual data"), rows(usual)),
    ...description.groups.map((each) => group(each.title, rows(each.fields.map(({ name }) => name).filter((name) => !first.includes(name))))),
  ];
  const foreign = Object.keys(state.case.inputs).filter((name) => !fields.has(name));
  if (foreign.length) groups.unshift(group(say("Not inputs of this procedure"), foreign.map((name) => stray(name, changed))));
  byId("form").replaceChildren(...groups);
  showNeeded();
}

const group = (title, rows) => element("fieldset", {}, element("legend", {}, title), rows);

function framed(name, words, note, made) {
  const label = element("label", { htmlFor: `input-${name}`, title: name }, words, element("em"), note && element("small", {}, note));
  const whole = element("div", { className: "field", "data-name": name }, label, made, element("div", { className: "error", id: `error-${name}` }));
  fields.set(name, whole);
  return whole;
}

function row(field, words, changed, note) {
  const write = (value) => {
    if (value === undefined) delete state.case.inputs[field.name];
    else state.case.inputs[field.name] = value;
    changed();
  };
  const naming = { id: `input-${field.name}`, "aria-describedby": `error-${field.name}` };
  if (field.range) naming.title = field.range.replaceAll("<=", "≤").replaceAll(">=", "≥");
  return framed(field.name, words, note, control(field, state.case.inputs[field.name], write, naming));
}

function stray(name, changed) {
  const remove = element("button", { id: `input-${name}` }, say("Remove"));
  const whole = framed(name, name, JSON.stringify(state.case.inputs[name]), remove);
  remove.onclick = () => {
    delete state.case.inputs[name];
    fields.delete(name);
    whole.remove();
    changed();
  };
  return whole;
}

export function showNeeded(answer = last) {
  last = answer;
  // An input of a called scope is asked for under its own name.
  const needs = new Set(answer.needs.flatMap((path) => [path.split(/[.[]/)[0], path.split(".").pop()]));
  // Before any check is started, the inputs that come first are enough.
  const asked = new Set([...first, ...(answer.has_checks || !first.length ? answer.asked : [])]);
  const wanted = byId("filter").value.trim().toLowerCase();
  for (const [name, whole] of fields) {
    const isGiven = name in state.case.inputs;
    const isNeeded = needs.has(name) && !isGiven;
    const isUnused = answer.unused.includes(name);
    const isRelevant = state.showsAll || isGiven || isNeeded || asked.has(name) || whole.contains(document.activeElement);
    whole.hidden = wanted ? !`${name} ${whole.firstChild.textContent}`.toLowerCase().includes(wanted) : !isRelevant;
    whole.classList.toggle("needed", isNeeded);
    whole.classList.toggle("unused", isUnused);
    whole.querySelector("em").textContent = isNeeded ? say("needed") : isUnused ? say("not used") : "";
  }
  for (const each of byId("form").children) each.hidden = !each.querySelector(".field:not([hidden])");
}

export function showInputErrors(errors) {
  for (const [name, whole] of fields) {
    const own = errors.filter((each) => each.input === name);
    whole.lastChild.textContent = own.map(errorText).join(" ");
    byId(`input-${name}`)?.setAttribute("aria-invalid", own.length > 0);
  }
}

// The tasks to start from, and what is kept when the procedure changes.

import { ask } from "./api.js";
import { byId, element } from "./dom.js";
import { fieldsOf } from "./labels.js";
import { emptyCase, state } from "./state.js";

export function showTasks(tasks, choose) {
  byId("tasks").replaceChildren(...Object.entries(tasks).map(([name, { title, procedure }]) =>
    element("button", { "aria-pressed": name === state.task, onclick: () => choose(procedure, name) }, title)));
}

export async function switchProcedure(procedure) {
  const old = state.case;
  const [before, after] = await Promise.all([old.procedure, procedure].map((each) => ask("form", { case: { code: old.code, procedure: each } })));
  const [had, has] = [before, after].map(fieldsOf);
  // One name can mean two things, such as the thickness of two different plates.
  const isShared = (name) => had.has(name) && has.has(name) &&
    (after.shared.includes(name) || had.get(name).description === has.get(name).description);
  const kept = state.byProcedure[procedure] ?? { ...emptyCase(old.code, procedure), title: old.title, project: old.project };
  const inputs = [
    ...Object.entries(kept.inputs).filter(([name]) => !isShared(name) || !(name in old.inputs)),
    ...Object.entries(old.inputs).filter(([name]) => isShared(name)),
  ];
  state.byProcedure[old.procedure] = old;
  state.case = structuredClone({ ...kept, code: old.code, inputs: Object.fromEntries(inputs) });
}

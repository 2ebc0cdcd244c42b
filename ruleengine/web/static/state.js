// All that a reload must keep.

const KEY = "ruleengine.workbench.1";

export const emptyCase = (code, procedure) => ({
  title: "", code, procedure, project: {}, inputs: {}, inputs_for: {}, overrides: {}, load_cases: [],
});

export const isBlank = (found) => !Object.keys(found.inputs).length && !found.load_cases.length;

// Each tab keeps its own case, and a new tab starts from the last one.
function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY));
  } catch {
    return null;
  }
}

export const state = {
  case: null,
  previous: null,
  byProcedure: {},
  mode: "single",
  step: "forces",
  editing: null,
  task: "",
  source: "",
  chosenCode: "",
  length: "short",
  language: navigator.language.startsWith("it") ? "it" : "en",
  view: "result",
  other: "",
  showsAll: false,
  clause: null,
  draft: null,
  ...stored(),
};

export function remember() {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, JSON.stringify(state));
  } catch {
    // A browser that stores nothing can still calculate.
  }
}

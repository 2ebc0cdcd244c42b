// One control for each type of input. `write` takes the value as a case file holds it, or undefined.

import { element } from "./dom.js";
import { label, optionName, unitOf } from "./labels.js";
import { say } from "./words.js";

// A number, or arithmetic on numbers.
const BARE_NUMBER = /^([-+−*×·/()\d.,\s]|(?<=\d)e(?=[-+]?\d))+$/i;
const LISTED_OPTIONS = 30;
let lists = 0;

export function control(field, value, write, naming) {
  const make = { number: numberBox, choice: choiceBox, boolean: truthBox, list: rows, record: oneRecord };
  return make[field.type](field, value, write, naming);
}

const shown = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value ?? ""));

function numberBox(field, value, write, naming) {
  const suffix = ` ${field.unit}`;
  const bare = (text) => (field.unit && text.endsWith(suffix) ? text.slice(0, -suffix.length) : text);
  const box = element("input", { ...naming, value: bare(shown(value)), autocomplete: "off" });
  box.placeholder = bare(field.default ?? "");
  const unit = element("span", { className: "unit" }, unitOf(field));
  // A number typed with a unit of its own keeps that unit.
  const showUnit = () => (unit.hidden = !field.unit || !(box.value.trim() === "" || BARE_NUMBER.test(box.value.trim())));
  showUnit();
  box.oninput = () => {
    const text = box.value.trim();
    showUnit();
    if (!text) write(undefined);
    else if (!unit.hidden) write(text + suffix);
    else write(String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text);
  };
  return element("div", { className: "control" }, box, unit);
}

function selection(pairs, field, value, write, naming) {
  const known = value === undefined || pairs.some(([each]) => each === value);
  const all = [[undefined, field.default ? `(${pairs.find(([each]) => String(each) === field.default)?.[1] ?? field.default})` : ""], ...pairs];
  if (!known) all.push([value, shown(value)]);
  const box = element("select", naming, all.map(([each, text]) => element("option", { value: shown(each) }, text)));
  box.selectedIndex = all.findIndex(([each]) => each === value);
  box.onchange = () => write(all[box.selectedIndex][0]);
  return element("div", { className: "control" }, box);
}

const truthBox = (...given) => selection([[true, say("yes")], [false, say("no")]], ...given);

function choiceBox(field, value, write, naming) {
  if (field.options.length <= LISTED_OPTIONS && !field.has_spellings) {
    return selection(field.options.map((each) => [each, optionName(field, each)]), field, value, write, naming);
  }
  const id = `options-${(lists += 1)}`;
  const options = element("datalist", { id }, field.options.map((each) => element("option", { value: each })));
  const box = element("input", { ...naming, type: "search", list: id, value: shown(value), autocomplete: "off" });
  box.oninput = () => write(box.value.trim() || undefined);
  return element("div", { className: "control" }, box, options);
}

const heading = (field) =>
  element("th", { title: field.description ?? "" }, field.name && label(field), field.unit ? ` [${unitOf(field)}]` : "");

function cells(fields, record, changed, place) {
  return fields.map((field) => {
    const write = (value) => {
      if (value === undefined) delete record[field.name];
      else record[field.name] = value;
      changed();
    };
    return element("td", {}, control(field, record[field.name], write, { "aria-label": `${place}.${field.name}` }));
  });
}

function oneRecord(field, value, write) {
  const record = { ...value };
  const changed = () => write(Object.keys(record).length ? record : undefined);
  const table = element("table", {}, element("tr", {}, field.fields.map(heading)),
    element("tr", {}, cells(field.fields, record, changed, field.name)));
  return element("div", { className: "rows" }, table);
}

function rows(field, value, write, naming) {
  const items = Array.isArray(value) ? structuredClone(value) : [];
  const isRecords = field.item.type === "record";
  // A row counts once something is typed in it.
  const changed = () => {
    const typed = items.filter((item) => item !== "" && !(isRecords && !Object.keys(item).length));
    write(typed.length ? typed : undefined);
  };
  const table = element("table");
  const add = element("button", { ...naming, "aria-label": `${say("Add a row")}: ${field.name}` }, say("Add a row"));

  function row(item, at) {
    const place = `${field.name}[${at + 1}]`;
    const setItem = (typed) => ((items[at] = typed ?? ""), changed());
    const remove = element("button", { "aria-label": `${say("Remove")} ${place}` }, "×");
    remove.onclick = () => (items.splice(at, 1), draw(), changed(), add.focus());
    const own = isRecords ? cells(field.item.fields, item, changed, place)
      : element("td", {}, control(field.item, item, setItem, { "aria-label": place }));
    return element("tr", {}, element("th", {}, at + 1), own, element("td", {}, remove));
  }
  function draw() {
    const fields = isRecords ? field.item.fields : [field.item];
    const head = element("tr", {}, element("td"), fields.map(heading));
    table.replaceChildren(...(items.length ? [head, ...items.map(row)] : []));
  }
  add.onclick = () => {
    items.push(isRecords ? {} : "");
    draw();
    table.lastChild.querySelector("input, select").focus();
  };
  draw();
  return element("div", { className: "rows" }, table, add);
}

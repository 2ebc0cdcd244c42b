// Builds elements. Text always goes in as text; only the server's own escaped reports are set as HTML.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "list" || name === "role") made.setAttribute(name, value);
    else made[name] = value;
  }
  made.append(...children.flat().filter((child) => child || child === 0));
  return made;
}

export function setOptions(select, pairs, chosen) {
  select.replaceChildren(...pairs.map(([value, text]) => element("option", { value }, text)));
  select.value = pairs.some(([value]) => value === chosen) ? chosen : pairs[0]?.[0];
}

export function select(pairs, chosen, change, properties = {}) {
  const made = element("select", { ...properties, onchange: () => change(made.value) });
  setOptions(made, pairs, chosen);
  return made;
}

export const textBox = (value, change, properties = {}) =>
  element("input", { ...properties, value: value ?? "", autocomplete: "off", oninput: ({ target }) => change(target.value.trim()) });
export const tick = (checked, change, properties = {}) =>
  element("input", { ...properties, type: "checkbox", checked, onchange: ({ target }) => change(target.checked) });
export const button = (text, onclick, properties = {}) => element("button", { ...properties, onclick }, text);
export const labelled = (text, control) => element("label", {}, element("span", {}, text), control);
export const tools = (...children) => element("div", { className: "tools" }, ...children);
export const note = (text) => element("p", { className: "hint" }, text);
export const row = (cells, properties = {}) => element("tr", properties, cells.map((each) => element("td", {}, each)));

export const table = (headings, rows, properties = {}) => element("div", { className: "sheet" }, element("table", properties,
  element("thead", {}, element("tr", {}, headings.map((each) => element("th", {}, each)))), element("tbody", {}, rows)));

export const parsed = (html) => element("template", { innerHTML: html }).content;

// Each report numbers its own anchors, so only one on the page can keep them.
export function unlinked(html) {
  const found = parsed(html);
  for (const each of found.querySelectorAll("[id], a[href]")) for (const name of ["id", "href"]) each.removeAttribute(name);
  return found;
}

export function on(target, event, handle) {
  (typeof target === "string" ? byId(target) : target).addEventListener(event, (happened) => {
    byId("notice").textContent = "";
    return handle(happened.target, happened);
  });
}

export const fileName = (title, otherwise) => title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || otherwise;

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// The page that builds a message. Python gives the form and the message; this only shows them.
import { badge, button, byId, conversion, copy, counted, download, element, fragment, gravestFirst, linesOf, listing, pageLink, ruleLink, typeName } from "./elements.js";
import { verdictWords } from "./results.js";
import { ask, fail, latest, offerRoutes, start } from "./runtime.js";

const FIRST_ROUTE = "smpg";
const [profile, type, syntax, form, status, results] = "profile type syntax form status results".split(" ").map(byId);
const TYPES = [...type.options];

let routes;
// The form on the page, and the choices that it is for.
let shown = {};
// What the user has typed outlasts a change of route or type, for the names that the next form has too.
const typed = new Map();
// The unit that each typed number was meant in.
const meantIn = new Map();
// Why a typed value is not in the message, by its name.
const setAside = new Map();
const controlOf = (name) => byId(`value-${name}`);

// What a number is counted in: the currency of an amount, or the kind of a quantity or price.
function unitOf(name) {
  const kind = /(quantity|price)$/.test(name) && controlOf(`${name}_type`);
  const currency = controlOf(name === "amount" ? "currency" : `${name}_currency`);
  const unit = currency || kind;
  return unit && { code: unit.value || unit.dataset.otherwise, noun: currency ? "currency" : `kind of ${name}` };
}

function remember({ name, value }) {
  typed.set(name, value);
  setAside.delete(name);
  for (const each of typed.keys()) if (!setAside.has(each)) meantIn.set(each, unitOf(each)?.code);
}

// A value that the new form cannot take stays in `typed`, and returns with a form that can.
function setAsideWhatDoesNotFit() {
  setAside.clear();
  for (const [name, value] of typed) {
    if (!value) continue;
    const [made, before, now] = [controlOf(name), meantIn.get(name), unitOf(name)];
    const leftOut = `Your value "${value}" is left out`;
    if (!made) {
      setAside.set(name, `${leftOut}: this route and type have no ${name}.`);
    } else if (![value, `${value}XXX`].includes(made.value)) {
      const instead = made.readOnly ? `takes only ${made.value}` : `does not offer it${made.value && `, so ${made.value} is used`}`;
      setAside.set(name, `${leftOut}: this route ${instead}.`);
    } else if (before && now && before !== now.code) {
      made.value = "";
      setAside.set(name, `${leftOut}: it was in ${before}, and the ${now.noun} here is ${now.code}. Enter it again.`);
    }
  }
}

function control({ name, default: usual, locked, choices, lines, need }) {
  const id = `value-${name}`;
  if (locked) return element("input", { id, value: usual, readOnly: true });
  const value = typed.get(name) ?? "";
  if (!Object.keys(choices).length) {
    const size = lines > 1 ? { rows: Math.min(lines, 3) } : {};
    return element(lines > 1 ? "textarea" : "input", { id, name, value, placeholder: usual, spellcheck: false, ariaRequired: String(need === "required" && !usual), ...size });
  }
  const options = Object.entries(choices).map(([code, meaning]) => element("option", { value: code }, meaning ? `${code}: ${meaning}` : code));
  const select = element("select", { id, name }, !usual && element("option", { value: "" }, "Not given"), options);
  select.value = Object.hasOwn(choices, value) ? value : usual;
  return select;
}

function row(input, rules) {
  const { name, label, format, example, default: usual, locked, choices, need, instead_of: other } = input;
  const made = control(input);
  made.dataset.otherwise = usual || example;
  made.setAttribute("aria-describedby", `faults-${name} hint-${name}`);
  const free = !locked && !Object.keys(choices).length;
  const state = locked ? "fixed by the route" : other ? `in place of ${other}` : usual ? "has a default" : need;
  const hint = free && [`${format}. `, example && [usual ? "Default: " : "Example: ", element("code", {}, example.replaceAll("\n", " ")), ". "]];
  return element(
    "div",
    { className: "value" },
    element("label", { htmlFor: made.id }, element("b", {}, label), " ", element("code", {}, name), ` · ${state}`),
    made,
    element("div", { id: `faults-${name}`, className: "faults" }),
    element("small", { id: `hint-${name}` }, hint, !locked && rules.length > 0 && `On this route: ${rules.slice(0, 3).join(" ")}`),
  );
}

function showForm({ entries }) {
  const groups = { needed: [], fixed: [], optional: [] };
  for (const { inputs, rules, usual } of entries) {
    const group = inputs.every(({ locked }) => locked) ? "fixed" : usual ? "needed" : "optional";
    inputs.forEach((input, at) => groups[input.extra ? "optional" : group].push(row(input, at ? [] : rules)));
  }
  const set = (title, rows) => rows.length > 0 && element("fieldset", {}, element("legend", {}, title), rows);
  const optional = element("details", { className: "fold" }, element("summary", {}, counted(groups.optional.length, "more optional value")), element("div", { className: "values" }, groups.optional));
  form.replaceChildren(...[set("Fixed by the route", groups.fixed), set("Your values", groups.needed), optional].filter(Boolean));
  setAsideWhatDoesNotFit();
  optional.open = [...optional.querySelectorAll("[name]")].some(({ name }) => typed.get(name));
}

function heading({ verdict, samples, faults }) {
  const route = [`${shown.name} for `, pageLink(`profiles/${profile.value}/`, profile.value), ". "];
  if (!verdict) return [badge("incomplete"), " ", route, "There is no message until the values below are corrected."];
  if (verdict === "valid" && samples.length) {
    return [badge("draft"), " ", route, `It would pass, but ${counted(samples.length, "value")} ${samples.length === 1 ? "is still a sample" : "are still samples"}. Replace what is marked before you send it.`];
  }
  return [badge(verdict), " ", route, verdictWords({ verdict, profile: profile.value, findings: faults })];
}

function faultItem(fault) {
  const target = controlOf(fault.name);
  const go = () => {
    target.closest("details")?.setAttribute("open", "");
    target.focus();
  };
  return element("li", { className: `finding has-${fault.severity}` }, target && [button(fault.name, go, "plain"), " "], badge(fault.severity), ` ${fault.message}`, ruleLink(fault));
}

function message({ preview, namesByLine, samples, faults, converted }) {
  if (converted?.text) return listing(linesOf(converted.text).map((text, at) => ({ number: at + 1, text })));
  const line = (text, at) => {
    const names = namesByLine[at + 1] ?? [];
    const [fault] = gravestFirst(faults.filter((each) => each.severity !== "info" && (each.line ? each.line === at + 1 : names.includes(each.name))));
    const left = names.filter((name) => samples.includes(name));
    const note = fault?.severity === "error" && !fault.line ? `a sample stands in for ${fault.name}` : left.length > 0 && `sample ${left.join(", ")}`;
    return { number: at + 1, text, note, className: fault ? `has-${fault.severity}` : note ? "sample" : "" };
  };
  return listing(linesOf(preview).map(line));
}

function actions({ text, converted, samples }) {
  const final = converted ? converted.text : text;
  if (!final) return null;
  const name = `${samples.length ? "draft-" : ""}${converted ? typeName(converted.type) : shown.name}`;
  const header = shown.syntax === "mt" ? type.value : null;
  return element(
    "p",
    { className: "choices" },
    button("Copy", () => copy(final, samples.length ? `Copied, with samples for ${samples.join(", ")}.` : "Copied.")),
    button("Download", () => download(final, name)),
    pageLink(`playground/${fragment({ profile: profile.value, type: header, message: text })}`, "Open in the playground"),
  );
}

function showBuilt(built) {
  const { faults, summary, converted, samples } = built;
  for (const each of form.querySelectorAll("[id^=value-]")) {
    const name = each.id.slice("value-".length);
    const own = faults.filter((fault) => fault.name === name && fault.severity !== "info");
    each.ariaInvalid = String(own.some(({ severity }) => severity === "error"));
    byId(`faults-${name}`).replaceChildren(...own.map(({ severity, message }) => element("div", { className: `has-${severity}` }, message)));
  }
  const other = converted && [
    element("p", {}, `This route has no rules for that syntax, so the verdict is that of the message before it was converted.`, samples.length > 0 && ` Still samples: ${samples.join(", ")}.`),
    conversion(converted),
  ];
  const verdict = element("p", { className: "verdict" }, heading(built));
  const list = faults.length > 0 && element("ul", { className: "findings" }, gravestFirst(faults).map(faultItem));
  const says = summary.length > 0 && element("p", { className: "summary" }, summary.join(" "));
  results.replaceChildren(element("section", { className: "result" }, verdict, list, other, actions(built), message(built), says));
  Object.assign(status, { className: "unseen", textContent: `${verdict.textContent} ${counted(faults.length, "finding")}.` });
  byId("brief").replaceChildren(verdict.firstChild.cloneNode(true), ` ${counted(faults.length, "finding")}, ${counted(samples.length, "sample")}. `, button("See the message", () => results.scrollIntoView(), "plain"));
}

const update = latest(async (isStale) => {
  const choices = [profile.value, type.value, syntax.value];
  if (shown.choices !== choices.join()) {
    const answer = await ask("form", ...choices);
    showForm(answer);
    shown = { choices: choices.join(), syntax: answer.syntax, name: answer.name };
  }
  const built = await ask("build", ...choices, JSON.stringify(Object.fromEntries(new FormData(form))));
  const notices = [...setAside].map(([name, message]) => ({ name, message, severity: "warning" }));
  if (!isStale()) showBuilt({ ...built, faults: [...notices, ...built.faults] });
}, results);

// The address keeps the choices, and never a value.
function choose(wanted = type.value) {
  const { types } = routes.get(profile.value);
  type.replaceChildren(...TYPES.filter(({ value }) => types.includes(value)));
  type.value = types.includes(wanted) ? wanted : types[0];
  byId("said").textContent = wanted && wanted !== type.value ? `This route does not offer ${typeName(wanted)}.` : "";
  history.replaceState(null, "", fragment({ profile: profile.value, type: type.value, syntax: syntax.value }));
  update.now();
}

function follow() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const id = wanted.get("profile");
  if (!id && shown.choices) return; // An anchor of the page.
  profile.value = [id, FIRST_ROUTE, ...routes.keys()].find((each) => routes.has(each));
  syntax.value = ["mt", "sese"].includes(wanted.get("syntax")) ? wanted.get("syntax") : routes.get(profile.value).syntaxes[0];
  choose(wanted.get("type") ?? "");
  if (id && !routes.has(id)) byId("said").textContent = `This site has no route ${id}. Choose one.`;
}

async function main() {
  const python = await start();
  if (!python) return;
  const { profiles } = await python.choices;
  routes = new Map(profiles.map((each) => [each.id, each]));
  offerRoutes(profile, profiles);
  profile.addEventListener("change", () => {
    syntax.value = routes.get(profile.value).syntaxes[0];
    choose();
  });
  for (const select of [type, syntax]) select.addEventListener("change", () => choose());
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    remember(target);
    byId("said").textContent = "";
    update.soon();
  });
  addEventListener("hashchange", follow);
  follow();
}

main().catch(fail);

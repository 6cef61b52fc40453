// Compares the tables of two routes. All text goes in as text, since a profile may be anyone's.
const form = document.getElementById("compare");
const summary = document.getElementById("compare-summary");
const box = document.getElementById("compare-table");
const selects = [...form.querySelectorAll("select")];
const showAll = form.querySelector("[name=all]");
const root = form.dataset.root;
let latest = 0;

function element(name, css, ...children) {
  const made = document.createElement(name);
  if (css) made.className = css;
  made.append(...children);
  return made;
}

async function load(id) {
  const reply = await fetch(`${root}downloads/tables/${id}.json`);
  if (!reply.ok) throw new Error(`the tables of ${id} did not load (${reply.status})`);
  return reply.json();
}

// A route with both syntaxes is shown in the other route's.
function tableOf(route, other, type) {
  const offered = route.tables.filter((table) => table.type === type);
  return offered.find((table) => other.tables.some((each) => each.syntax === table.syntax)) ?? offered[0];
}

function inMessageOrder({ order: first }, { order: second }) {
  const at = first.findIndex((number, index) => number !== second[index]);
  return at < 0 || at >= second.length ? first.length - second.length : first[at] - second[at];
}

// Each side is a list, since several XML elements can stand for one MT field, and two MT parties for one element.
function paired(tables, mixed) {
  const pairs = new Map();
  tables.forEach((table, side) => {
    for (const row of table.rows) {
      if (mixed && !row.key && !row.wants.length) continue;
      const key = (mixed && row.key) || row.place;
      if (!pairs.has(key)) pairs.set(key, [[], []]);
      pairs.get(key)[side].push(row);
    }
  });
  // Beside an MT, its order and names lead, and what only the XML has comes last.
  const lead = Number(mixed && tables[1].syntax === "mt");
  const pair = (sides) => {
    const named = sides[lead].length ? sides[lead] : sides[1 - lead];
    return { sides, named, order: [Number(mixed && named !== sides[lead]), ...named[0].order] };
  };
  return [...pairs.values()].map(pair).sort(inMessageOrder);
}

// A field that a route does not mention is allowed, so it agrees with an optional one that has no rule.
function gist(rows) {
  const statuses = rows.map((row) => row.status).filter((status) => status && status !== "Optional");
  return JSON.stringify([statuses, rows.flatMap((row) => row.wants.map(String)).sort()]);
}

function cell(rows) {
  return element("td", "", ...(rows.length ? rows.flatMap(demands) : [element("span", "muted", "No rule on this field")]));
}

function demands(row) {
  const pieces = (text) => text.split(/<(.*?)>/).map((piece, at) => (at % 2 ? element("var", "", piece) : piece));
  const fields = row.field.map((text) => element("div", "", element("code", "", ...pieces(text))));
  const wants = row.wants.map(([text, outcome]) => {
    const lead = ["note", "ignored"].includes(outcome) ? "" : "If broken: ";
    const badge = element("span", `badge ${outcome.split(" ")[0]}`, outcome);
    return element("div", "entry", text, element("small", "", lead, badge));
  });
  return [element("strong", "", row.status), ...fields, ...wants];
}

function heading(route, table) {
  const link = element("a", "", route.title);
  link.href = `${root}profiles/${route.profile}/#${table.syntax}${table.type}`;
  return element("th", "", link, element("div", "muted", `${route.profile}, ${table.title}`));
}

function show(routes, type) {
  const tables = [tableOf(routes[0], routes[1], type), tableOf(routes[1], routes[0], type)];
  const lacking = routes.filter((_, side) => !tables[side]);
  if (lacking.length) {
    const offers = (route) => [...new Set(route.tables.map((table) => table.type))].join(", ");
    return lacking.map((route) => `${route.profile} has no table for ${type}; it has ${offers(route)}.`).join(" ");
  }
  const mixed = tables[0].syntax !== tables[1].syntax;
  const pairs = paired(tables, mixed);
  const differing = pairs.filter(({ sides }) => gist(sides[0]) !== gist(sides[1]));
  const rows = (showAll.checked ? pairs : differing).map((pair) => {
    const note = differing.includes(pair) ? "" : element("div", "muted", "The same");
    const names = new Set(pair.named.map((row) => row.name));
    const name = element("td", "", [...names].join(", "), element("div", "", element("small", "", pair.named[0].place)), note);
    return element("tr", "", name, ...pair.sides.map(cell));
  });
  const head = element("tr", "", element("th", "", "Field"), ...routes.map((route, side) => heading(route, tables[side])));
  box.replaceChildren(element("table", "", element("thead", "", head), element("tbody", "", ...rows)));
  ["Field", "First route", "Second route"].forEach((label, at) => box.style.setProperty(`--c${at + 1}`, `"${label}"`));
  const caution =
    " One is MT and the other XML, so a row can differ in its wording alone." +
    " Parties are paired by their place in each route's chain.";
  return `${differing.length} of ${pairs.length} fields differ.${mixed ? caution : ""}`;
}

async function compare(remark = "") {
  const turn = ++latest;
  const [a, b, type] = selects.map((select) => select.value);
  const routes = await Promise.all([a, b].map(load)).catch((error) => error);
  if (turn !== latest) return;
  box.replaceChildren();
  summary.textContent = remark + (routes instanceof Error ? `Nothing to show: ${routes.message}.` : show(routes, type));
}

form.addEventListener("change", () => {
  history.replaceState(null, "", `?${new URLSearchParams(new FormData(form))}`.replaceAll("%2F", "/"));
  compare();
});

const asked = new URLSearchParams(location.search);
let remark = "";
for (const select of selects) {
  select.value = asked.get(select.name) ?? select.dataset.default;
  if (select.value) continue;
  select.value = select.dataset.default;
  remark += `This site has no "${asked.get(select.name)}", so ${select.value} is shown. `;
}
showAll.checked = asked.has("all");
compare(remark);

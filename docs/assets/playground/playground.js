// The page that checks a message. It joins the editor, the choices and the results to Python.
import { badge, byId, copy, counted, download, element, fetchOwn, fragment, isOwnMessage, isXml, pageLink } from "./elements.js";
import { matches } from "./matches.js";
import { details, isRouteNote, result } from "./results.js";
import { ask, fail, latest, offerRoutes, start } from "./runtime.js";

const LARGEST_FILE = 2_000_000;
const LONGEST_LINK = 30_000;
const [profile, type, release, file, status, results] = "profile type release file status results".split(" ").map(byId);

let editor;
let inForce;
let offered;
// What is known of the editor's lines.
let marked = [];
let explained = {};

function summary({ messages, more, skipped, unreadable }) {
  if (!editor.text().trim()) return "Ready. Paste a message.";
  const unread = unreadable.length ? `Not read: ${unreadable.slice(0, 10).join(". ")}.` : "";
  if (!messages.length) return unread || "No message found. One starts with {1:, {4:, :16R:GENL or an XML element.";
  const findings = messages.flatMap((each) => each.findings).filter((each) => !isRouteNote(each));
  return [
    unread,
    `${messages.length === 1 ? messages[0].verdict.replace(/^./, (first) => first.toUpperCase()) : `${messages.length} messages`},`,
    `${counted(findings.length, "finding")}.`,
    more ? "The rest is not shown; mt54x validate takes a file of any size." : "",
    skipped.length ? `Text that is no message was skipped at line ${skipped.slice(0, 10).join(", ")}.` : "",
  ].filter(Boolean).join(" ");
}

function explain() {
  const number = editor.line();
  const { says, format, page } = explained[number] ?? {};
  const own = marked.filter(({ line }) => line === number).map(({ severity, message }) => element("div", {}, badge(severity), ` ${message}`));
  const words = says && [element("b", {}, `Line ${number}. `), `${says.replace(/\.$/, "")}. `, format && element("code", {}, format), " ", page && pageLink(page, "More about it")];
  byId("explanation").replaceChildren(element("div", {}, words || "Put the cursor on a line to have it explained."), ...own);
}

const check = latest(async (isStale) => {
  await offered;
  const answer = await ask("examine", editor.text(), profile.value, type.value, release.value);
  if (isStale()) return;
  const { messages } = answer;
  const shown = { goTo: editor.goTo, several: messages.length > 1, release: `the standard (release ${release.value || inForce})` };
  const sections = messages.map((each) => result(each, shown));
  results.replaceChildren(...sections);
  status.textContent = summary(answer);
  // The verdict below says the same, so this is for a screen reader.
  status.classList.toggle("unseen", messages.length === 1 && !answer.skipped.length && !answer.unreadable.length);
  marked = messages.filter(({ lines }) => !lines).flatMap(({ findings }) => findings).filter((each) => !isRouteNote(each));
  editor.mark(marked);

  const more = await ask("details");
  if (isStale()) return;
  sections.forEach((section, at) => section.append(...details(messages[at], more[at], choose)));
  explained = Object.assign({}, ...more.map(({ lines }) => lines));
  explain();

  const matching = messages.length > 1 && (await ask("matches"));
  if (matching && !isStale()) results.prepend(matches(matching, answer.more));
}, results);

function choose(id) {
  profile.value = id;
  profile.focus();
  check.now();
}

function edited() {
  [marked, explained, byId("link").hidden, byId("said").textContent] = [[], {}, true, ""];
  check.soon();
}

function show(text) {
  editor.show(text);
  check.now();
}

async function open(chosen) {
  if (!chosen) return;
  const refuse = (cause) => (byId("said").textContent = `${chosen.name}${cause}`);
  if (chosen.size > LARGEST_FILE) return refuse(` is larger than ${LARGEST_FILE / 1e6} MB; mt54x validate takes a file of any size.`);
  await offered;
  const { text, error } = await ask("decode", new Uint8Array(await chosen.arrayBuffer()));
  error ? refuse(`: ${error}`) : show(text);
}

const load = async (address) => (await fetchOwn(address)).text();

// A link that brings a message and names no profile means the standard alone.
async function follow() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const text = isOwnMessage(wanted.get("load")) ? await load(`../${wanted.get("load")}`) : wanted.get("message");
  if (text !== null) editor.show(text);
  await offered;
  for (const select of [profile, type, release].filter(({ id }) => text !== null || wanted.has(id))) {
    select.value = wanted.get(select.id) ?? "";
    if (select.selectedIndex >= 0) continue;
    select.selectedIndex = 0;
    byId("said").textContent = `The link names a ${select.id} that this site does not have, so another is chosen.`;
  }
  check.now();
}

// A browser does not send the fragment of an address to the server.
function share() {
  const choices = { profile: profile.value, type: type.value || null, release: release.value || null };
  const address = new URL(fragment({ ...choices, message: editor.text() }), location.href).href;
  if (address.length > LONGEST_LINK) return (byId("said").textContent = "This is too long for a link. Download it instead.");
  Object.assign(byId("link"), { hidden: false, value: address }).select();
  copy(address, "The link is copied. It holds the whole message, so anyone who has it can read the message.");
}

// The editor keeps no line ends. Those of the network are CR LF.
const toSend = () => editor.text(isXml(editor.text()) ? "\n" : "\r\n");

function listen() {
  const clicks = {
    open: () => file.click(),
    clear: () => show(""),
    sample: () => load(new URL("sample.txt", import.meta.url)).then(show).catch(fail),
    pair: () => load(new URL("pair.txt", import.meta.url)).then(show).catch(fail),
    copy: () => copy(toSend()),
    download: () => download(toSend()),
    share,
  };
  for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
  for (const select of [profile, type, release]) select.addEventListener("change", check.now);
  file.addEventListener("change", () => open(file.files[0]).catch(fail).finally(() => (file.value = "")));
  addEventListener("hashchange", () => follow().catch(fail));
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    open(event.dataTransfer.files[0]).catch(fail);
  });
}

function offer(choices) {
  offerRoutes(profile, choices.profiles);
  // Where no route has marks, the search would always end at the standard alone.
  if (!choices.automatic) {
    profile.options[0].remove();
    profile.value = choices.profiles[0].id;
  }
  inForce = choices.inForce;
  release.options[0].textContent = `In force (${inForce})`;
  release.append(...choices.releases.reverse().map((year) => element("option", {}, String(year))));
}

async function main() {
  const python = await start();
  if (!python) return;
  offered = python.choices.then(offer);
  const { createEditor } = await import("./editor.js");
  byId("message").remove(); // It holds the anchor until the editor takes the id.
  editor = createEditor(byId("editor"), { id: "message", label: "Your message", hint: "Paste a message here, or drop a file", onEdit: edited, onMove: explain });
  listen();
  await follow();
}

main().catch(fail);

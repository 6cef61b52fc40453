// Shows the package's answer for one message: the verdict and the findings at once, and the details when they come.
import { badge, button, conversion, copy, counted, download, element, gravestFirst, listing, pageLink, ruleLink, typeName } from "./elements.js";

const MEANINGS = {
  repair: "The custodian would take it, but handle it by hand.",
  rejected: "The network would take it, but the custodian's guide forbids it.",
  invalid: "It breaks the standard.",
  unchecked: "It could not be checked.",
};
const OF_THE_ROUTE = "It meets the standard, and each rule of this route that a message can show. It must still match and settle.";
const IN_PART = "It meets the standard, but not every rule of this route could be checked. The notes name those that were not.";
const STANDARD_ALONE = "It meets the standard. No custodian's rules were applied, so a custodian may still refuse it.";
const MOST_FITS = 8;

// Such a note is about the whole message, and stands under the verdict.
export const isRouteNote = ({ rule, severity }) => rule.startsWith("route.") && severity === "info";

export function verdictWords({ verdict, profile, findings }) {
  const covered = profile && !findings.some(({ rule }) => rule === "profile.not-covered");
  const whole = !findings.some(({ rule }) => rule === "profile.not-checked");
  return MEANINGS[verdict] ?? (covered ? (whole ? OF_THE_ROUTE : IN_PART) : STANDARD_ALONE);
}

function findingList({ findings, lines }, goTo) {
  const item = (finding) => {
    const place = lines ? `Line ${finding.line}` : button(`Line ${finding.line}`, () => goTo(finding), "plain");
    const made = element("li", { className: `finding has-${finding.severity}` }, place, " ", badge(finding.severity), ` ${finding.message}`, ruleLink(finding));
    made.dataset.line = finding.line;
    return made;
  };
  const listed = gravestFirst(findings.filter((each) => !isRouteNote(each)));
  return listed.length > 0 && [element("h2", {}, counted(listed.length, "finding")), element("ul", { className: "findings" }, listed.map(item))];
}

export function result(message, { goTo, several, release }) {
  const { verdict, type, profile, guide, member, line, lines, findings } = message;
  const under = profile && [" under ", pageLink(`profiles/${profile}/`, profile)];
  const where = member ? ` in ${member}` : several && ` at line ${line}`;
  const checked = `Checked against ${release}${guide ? `, and ${guide}` : " alone"}.`;
  return element(
    "section",
    { className: "result" },
    element("p", { className: "verdict" }, badge(verdict), ` ${typeName(type)}`, where, under, `. ${verdictWords(message)}`),
    findingList(message, goTo),
    element("p", { className: "route" }, findings.filter(isRouteNote).map((note) => `${note.message} `), verdict !== "unchecked" && checked),
    lines && listing(lines, findings.filter((each) => !isRouteNote(each))),
  );
}

function tree(nodes) {
  const item = ({ name, children, text, meaning, page }) =>
    children
      ? element("li", {}, element("b", {}, name), tree(children))
      : element("li", {}, element("code", {}, text), element("span", { className: "muted" }, " ", page ? pageLink(page, meaning) : meaning));
  return element("ul", {}, nodes.map(item));
}

function otherSyntax(converted) {
  if (!converted) return element("p", {}, "Only a message that meets the standard can be converted.");
  const { text, type } = converted;
  const actions = text && [button("Copy the converted message", () => copy(text)), button("Download it", () => download(text, typeName(type)))];
  return [conversion(converted), text && [element("p", { className: "choices" }, actions), element("pre", { tabIndex: 0 }, text)]];
}

// Which parts are open outlasts an edit.
const opened = new Set();

function fold(className, title, content) {
  const ontoggle = ({ target }) => (target.open ? opened.add(className) : opened.delete(className));
  return element("details", { className: `fold ${className}`, open: opened.has(className), ontoggle }, element("summary", {}, title), content);
}

export function details({ type, profile }, { summary, fits, tree: nodes, converted }, choose) {
  const others = fits.filter(({ id }) => id !== profile).slice(0, MOST_FITS);
  const offer = ({ id, verdict }) => button(verdict === "valid" ? id : `${id} (${verdict})`, () => choose(id));
  return [
    summary.length > 0 && [element("h2", {}, "What it says"), element("p", { className: "summary" }, summary.join(" "))],
    others.length > 0 && element("p", { className: "fits" }, "Check it under another profile: ", others.map(offer)),
    nodes.length > 0 && fold("tree", "Every field, with its meaning", tree(nodes)),
    fold("other", type?.startsWith("sese") ? "The same message as an MT" : "The same message in ISO 20022 XML", otherSyntax(converted)),
  ].flat().filter(Boolean);
}

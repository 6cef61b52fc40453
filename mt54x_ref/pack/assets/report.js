// Hands pytest-html one page of the cases that the address asks for, the most serious first.
(() => {
  const PAGE_SIZE = 50;
  const ORDER = ["crashed", "timed out", "failed", "unexpected pass", "known failure", "tolerated", "passed", "unsupported"];
  const query = new URLSearchParams(location.search);
  const form = document.getElementById("search");
  const [id, about, level, outcome] = ["case", "about", "level", "outcome"].map(
    (name) => (form.elements[name].value = (query.get(name) ?? "").trim()),
  );
  form.hidden = false;

  // The button prints the client's page alone. The browser's own command prints everything.
  const print = document.getElementById("print");
  print.hidden = false;
  print.onclick = () => {
    document.body.classList.add("first-page-only");
    window.print();
  };
  addEventListener("afterprint", () => document.body.classList.remove("first-page-only"));

  const fits = (test) =>
    test.testId.toLowerCase().includes(id.toLowerCase()) &&
    (!about || test.about.split("|").some((name) => name === about || name.startsWith(`${about}/`))) &&
    test.levels.split(", ").some((check) => check.startsWith(level) && check.endsWith(outcome));
  const container = document.getElementById("data-container");
  const data = JSON.parse(container.dataset.jsonblob);
  const found = Object.values(data.tests).flat().filter(fits);
  found.sort((a, b) => ORDER.indexOf(a.outcome) - ORDER.indexOf(b.outcome) || (a.testId < b.testId ? -1 : 1));

  const page = Math.max(1, parseInt(query.get("page"), 10) || 1);
  const start = (page - 1) * PAGE_SIZE;
  const shown = found.slice(start, start + PAGE_SIZE);
  container.dataset.jsonblob = JSON.stringify({ ...data, tests: { shown }, initialSort: "original", renderCollapsed: ["none"] });

  const pages = document.getElementById("pages");
  const link = (text, number) => {
    query.set("page", number);
    pages.append(" ", Object.assign(document.createElement("a"), { href: `?${query}#cases`, textContent: text }));
  };
  if (shown.length) pages.append(`${start + 1} to ${start + shown.length} of ${found.length.toLocaleString("en")}.`);
  if (page > 1) link("Previous", page - 1);
  if (start + PAGE_SIZE < found.length) link("Next", page + 1);

  // A long log scrolls, which the keyboard must be able to do too. pytest-html draws the rows anew at each click.
  new MutationObserver(() => {
    for (const log of document.querySelectorAll(":is(.failed, .xfailed) .log")) log.tabIndex = 0;
  }).observe(document.body, { childList: true, subtree: true });

  // pytest-html adds its sort order to the history on load, which would trap the Back button.
  history.pushState = () => {};
})();

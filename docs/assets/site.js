// Filters the table of routes: a row stays if it has every word.
const filter = document.getElementById("route-filter");
if (filter) {
  const rows = [...document.querySelectorAll(".routes tbody tr")];
  const texts = rows.map((row) => row.innerHTML.replace(/<[^>]*>/g, " ").toLowerCase());
  const apply = () => {
    const words = filter.value.toLowerCase().replace(/\bmt(?=54)/g, "").split(/[\s,]+/);
    rows.forEach((row, at) => (row.hidden = !words.every((word) => texts[at].includes(word))));
    const shown = rows.filter((row) => !row.hidden).length;
    document.querySelector(".filter output").value = `${shown} of ${rows.length} routes`;
  };
  filter.addEventListener("input", apply);
  apply();
}

// On a narrow screen a row of tabs scrolls sideways, which the keyboard must be able to do too.
// A row that fits would only be one more stop on the way to the tab's content.
const tabRows = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});
for (const labels of document.querySelectorAll(".tabbed-labels")) tabRows.observe(labels);

// Lets print.css leave out the tabs that are not open.
addEventListener("beforeprint", () => {
  for (const set of document.querySelectorAll(".tabbed-set")) {
    const switches = set.querySelectorAll(":scope > input");
    for (const parts of set.querySelectorAll(":scope > .tabbed-labels, :scope > .tabbed-content")) {
      [...parts.children].forEach((part, at) => part.classList.toggle("closed", !switches[at].checked));
    }
  }
});

// Exact look-up and its index are loaded when the search box is first used.
const searchBox = document.querySelector(".md-search__input");
if (searchBox) {
  const root = new URL("..", document.currentScript.src);
  const start = async () => (await import(new URL("assets/look-up.js", root))).attach(searchBox, root);
  if (document.activeElement === searchBox) start();
  else searchBox.addEventListener("focus", start, { once: true });
  searchBox.closest("[role=dialog]").setAttribute("aria-label", "Search and look up");
}

// Shows the sections of the manual that hold every word of the query in the page's address.

/** @typedef {{ page: string, heading: string, address: string, text: string }} Section */

const MAX_QUERY_LENGTH = 200;
const MAX_RESULTS = 30;
/** The characters that are shown on each side of a match. */
const CONTEXT = 90;

/**
 * Lower case, with hyphens and underscores as spaces, so that "true anomaly" finds `true_anomaly`.
 * @param {string} text
 * @returns {string}
 */
const folded = (text) => text.toLowerCase().replace(/[-_]/g, " ");

/**
 * Zero unless the section has every word. A heading counts most, and then the whole phrase.
 * @param {Section} section
 * @param {string[]} words
 * @returns {number}
 */
function relevance(section, words) {
  const [heading, text] = [section.heading, section.text].map(folded);
  if (!words.every((word) => heading.includes(word) || text.includes(word))) return 0;
  const phrase = words.join(" ");
  const inHeading = words.filter((word) => heading.includes(word)).length / words.length;
  return 1 + 10 * inHeading + Math.min(text.split(phrase).length - 1, 8);
}

/**
 * @param {Section} section
 * @param {string[]} words
 * @returns {HTMLLIElement}
 */
function result({ page, heading, address, text }, words) {
  const link = Object.assign(document.createElement("a"), { href: address });
  link.textContent = page === heading ? page : `${page} › ${heading}`;
  const match = [words.join(" "), ...words].find((word) => folded(text).includes(word)) ?? "";
  const start = folded(text).indexOf(match);
  const end = start + match.length;
  const mark = Object.assign(document.createElement("mark"), { textContent: text.slice(start, end) });
  const excerpt = document.createElement("p");
  const before = (start > CONTEXT ? "…" : "") + text.slice(Math.max(start - CONTEXT, 0), start);
  excerpt.append(before, mark, text.slice(end, end + CONTEXT), end + CONTEXT < text.length ? "…" : "");
  const item = document.createElement("li");
  item.append(link, excerpt);
  return item;
}

/**
 * Fills the list, and gives the sentence that sums it up.
 * @param {string} query
 * @returns {Promise<string>}
 */
async function search(query) {
  const words = folded(query).split(/\s+/).filter(Boolean);
  if (words.length === 0) return "Type some words in the search box.";
  /** @type {Section[]} */
  const sections = await (await fetch("search.json")).json();
  const ranked = sections.map((section) => ({ section, rank: relevance(section, words) }));
  const found = ranked.filter(({ rank }) => rank > 0).sort((a, b) => b.rank - a.rank);
  document.querySelector("#results")?.append(...found.slice(0, MAX_RESULTS).map(({ section }) => result(section, words)));
  const shown = found.length > MAX_RESULTS ? `; the best ${MAX_RESULTS} are shown` : "";
  return `Sections with “${query}”: ${found.length}${shown}.`;
}

const query = (new URLSearchParams(location.search).get("q") ?? "").slice(0, MAX_QUERY_LENGTH);
document.querySelector("input")?.setAttribute("value", query);
const summary = await search(query).catch((error) => `The search index could not be loaded: ${error}`);
document.querySelector("#count")?.append(summary);

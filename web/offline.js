// The service worker, which keeps one whole version of the site. `scripts/web` fills in its folder and files.

const FOLDER = "@FOLDER@";
const FILES = "@FILES@".split(" ").map((name) => `${FOLDER}/${name}`);
/** A network that is slower than this to give the page counts as none. */
const PATIENCE_MS = 3000;

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
/** Other copies of Slewlab on this host have caches of their own. */
const FAMILY = `slewlab ${scope} `;
const CACHE = FAMILY + FOLDER;
const PAGE = `${scope}index.html`;

/** @returns {Promise<void>} */
async function keepThisVersion() {
  const cache = await caches.open(CACHE);
  await cache.addAll([new Request(PAGE, { cache: "no-cache" }), ...FILES]);
  await worker.skipWaiting();
}

/** @returns {Promise<void>} */
async function dropOtherVersions() {
  const others = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== CACHE);
  await Promise.all(others.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * The page comes from the network if it can, since it names the newest version's folder.
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function page(request) {
  const fresh = fetch(request, { cache: "no-cache" });
  /** @type {Promise<undefined>} */
  const tooLate = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const answer = await Promise.race([fresh.catch(() => undefined), tooLate]);
  if (answer && answer.status < 500) return answer;
  const kept = await caches.match(PAGE, { cacheName: CACHE });
  // A copy, since a host may redirect `index.html`, and a page may not be an answer that was redirected.
  return kept ? new Response(kept.body, kept) : fresh;
}

/**
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function part(request) {
  return (await caches.match(request, { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(keepThisVersion()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOtherVersions()));
worker.addEventListener("fetch", (event) => {
  const place = event.request.url.replace(/[?#].*/s, "");
  if (place === scope || place === PAGE) event.respondWith(page(event.request));
  else if (place.startsWith(`${scope}${FOLDER}/`)) event.respondWith(part(event.request));
});

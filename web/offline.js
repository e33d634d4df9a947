// The service worker, which caches one complete version of the site. `scripts/web` fills in its folder and files.

const FOLDER = "@FOLDER@";
const FILES = "@FILES@".split(" ").map((name) => `${FOLDER}/${name}`);
const MANUAL = "@MANUAL@".split(" ");
/** If the network takes longer than this to return the page, the cached page is used. */
const NETWORK_TIMEOUT_MS = 3000;

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
/** The prefix of this site's cache names. Other copies of Slewlab on the same host have their own caches. */
const CACHE_PREFIX = `slewlab ${scope} `;
const CACHE = CACHE_PREFIX + FOLDER;
const PAGE = `${scope}index.html`;

/** @returns {Promise<void>} */
async function cacheThisVersion() {
  const cache = await caches.open(CACHE);
  const unversioned = [PAGE, ...MANUAL].map((url) => new Request(url, { cache: "no-cache" }));
  await cache.addAll([...unversioned, ...FILES]);
  await worker.skipWaiting();
}

/** @returns {Promise<void>} */
async function dropOtherVersions() {
  const others = (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX) && name !== CACHE);
  await Promise.all(others.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * Fetches a page from the network if possible, since its address is the same in every version.
 * @param {Request} request
 * @param {string} url Its address in the cache.
 * @returns {Promise<Response>}
 */
async function fetchPage(request, url) {
  const fresh = fetch(request, { cache: "no-cache" });
  /** @type {Promise<undefined>} */
  const timeout = new Promise((resolve) => setTimeout(resolve, NETWORK_TIMEOUT_MS));
  const response = await Promise.race([fresh.catch(() => undefined), timeout]);
  if (response && response.status < 500) return response;
  const cached = await caches.match(url, { cacheName: CACHE, ignoreVary: true });
  // Return a copy, since a host may redirect `index.html`, and a redirected response may not serve a navigation.
  return cached ? new Response(cached.body, cached) : fresh;
}

/**
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function fetchAsset(request) {
  return (await caches.match(request, { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(cacheThisVersion()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOtherVersions()));
worker.addEventListener("fetch", (event) => {
  const url = event.request.url.replace(/[?#].*/s, "").replace(/\/$/, "/index.html");
  if (url === PAGE || url.startsWith(`${scope}manual/`)) event.respondWith(fetchPage(event.request, url));
  else if (url.startsWith(`${scope}${FOLDER}/`)) event.respondWith(fetchAsset(event.request));
});

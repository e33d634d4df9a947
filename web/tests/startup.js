// The download and the time to the first frame, at 20 Mbit/s: `node tests/startup.js SITE…` compares the sites in turn.

import { gzipSync } from "node:zlib";
import { launch, serve } from "./lab.js";

const BITS_PER_SECOND = 20e6;
const ROUNDS = 5;

/** A server would compress the text, so that is counted in gzip. */
const sizeOf = ([name, bytes]) => (/\.(bin|jpg|png)$/.test(name) ? bytes : gzipSync(bytes ?? "")).length;

async function measure(folder) {
  process.env.SLEWLAB_SITE = folder;
  const [browser, site] = await Promise.all([launch(), serve()]);
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, colorScheme: "dark" });
  const session = await page.context().newCDPSession(page);
  await session.send("Network.enable");
  await session.send("Network.emulateNetworkConditions", { offline: false, latency: 0, downloadThroughput: BITS_PER_SECOND / 8, uploadThroughput: -1 });
  await page.goto(site.url, { waitUntil: "commit" });
  await page.locator("#cover").waitFor({ state: "attached" });
  const [seconds, fetched] = await page.evaluate(() => new Promise((resolve) => {
    const names = () => performance.getEntriesByType("resource").map(({ name }) => name);
    const onChange = () => resolve([performance.now() / 1e3, names()]);
    new MutationObserver(onChange).observe(document.querySelector("#cover"), { attributeFilter: ["hidden"] });
  }));
  const before = [...site.sent].filter(([name]) => name === "index.html" || fetched.includes(site.url + name));
  await browser.close();
  site.close();
  return { seconds, bytes: before.map(sizeOf).reduce((a, b) => a + b) };
}

const folders = process.argv.slice(2);
const results = folders.map(() => []);
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, folder] of folders.entries()) results[index].push(await measure(folder));
}
for (const [index, folder] of folders.entries()) {
  const times = results[index].map(({ seconds }) => seconds).sort((a, b) => a - b);
  const spread = `${times[0].toFixed(2)} to ${times.at(-1).toFixed(2)}`;
  console.log(`${folder}: ${(results[index][0].bytes / 1e6).toFixed(2)} MB, and ${times[ROUNDS >> 1].toFixed(2)} s (${spread}) to the first frame`);
}

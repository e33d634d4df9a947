// What the tests of assignments share: the ready assignment on PD design, and a course site's zip of submissions.

import { crc32, deflateRawSync } from "node:zlib";
import { activate } from "./assistive.js";

const TITLE = "Designing a PD controller";

/** A link as Hand in writes it. */
function answersLink(student, steps) {
  const json = JSON.stringify({ format: 1, lesson: TITLE, version: 0, student, steps });
  return `https://example.org/#answers=${deflateRawSync(json).toString("base64url")}`;
}

/** A zip archive with its entries stored. `files` maps each name to its contents. */
export function zip(files) {
  const [locals, entries] = [[], []];
  const numbers = (...pairs) => Buffer.concat(pairs.map(([value, size]) => Buffer.from(Array.from({ length: size }, (_, at) => (value >>> (8 * at)) & 255))));
  let offset = 0;
  for (const [text, contents] of Object.entries(files)) {
    const [name, data] = [Buffer.from(text), Buffer.from(contents)];
    const shared = numbers([20, 2], [0x800, 2], [0, 2], [0, 2], [33, 2], [crc32(data), 4], [data.length, 4], [data.length, 4], [name.length, 2], [0, 2]);
    locals.push(Buffer.concat([numbers([0x04034b50, 4]), shared, name, data]));
    entries.push(Buffer.concat([numbers([0x02014b50, 4], [20, 2]), shared, Buffer.alloc(10), numbers([offset, 4]), name]));
    offset += locals.at(-1).length;
  }
  const directory = Buffer.concat(entries);
  const end = numbers([0x06054b50, 4], [0, 4], [entries.length, 2], [entries.length, 2], [directory.length, 4], [offset, 4], [0, 2]);
  return Buffer.concat([...locals, directory, end]);
}

/** Presses a button that opens the browser's file dialog, and chooses a file. */
export async function choose(lab, button, name, contents) {
  const [chooser] = await Promise.all([lab.page.waitForEvent("filechooser"), lab.click(button)]);
  await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(contents) });
}

/** Works the period out from the inertia in the step's table, as a student would. */
export async function answerThePeriod(lab) {
  const text = await lab.role("cell", /kg\sm²/).first().textContent();
  await lab.role("textbox", "Your number").fill((2 * Math.PI * Math.sqrt(parseFloat(text) / 4)).toFixed(2));
  await lab.waitForText("is kept");
  return parseFloat(text);
}

export async function answerTheRest(lab) {
  await activate(lab, "button", "Next");
  await activate(lab, "radio", "Underdamped");
  await activate(lab, "button", "Next");
  for (const [gain, value] of [[/^stiffness/, "14"], [/^damping/, "15"]]) {
    const field = lab.role("spinbutton", gain);
    await field.focus();
    await lab.nextFrames();
    await field.fill(value);
    await lab.press("Enter");
  }
  await lab.waitForText("Goal met");
}

/** A class in which every student gives the same answers. */
export function largeClass(count) {
  const steps = {
    "The natural period": { number: "14" },
    "Adding rate feedback": { choice: 0 },
    "A slew on a budget": { keys: { "controller.pd.k1": "14", "controller.pd.k2": "15" } },
  };
  return zip(Object.fromEntries(Array.from({ length: count }, (_, at) => [`s${at}.txt`, answersLink(`s${at}`, steps)])));
}
